defaults:
  - source/nikitin2021@_here_
  - _self_

table: Table 2
title: divergence of signal and noise weights
note: Cells are assigned by the paper's prose, since its row labels seem swapped.
row_header: [figure, input, target]
columns:
  - {label: STDP, rule: stdp}
  - {label: HSS, rule: hss}
  - {label: PPD, rule: ppd}
rows:
  - {label: [Fig. 9, correlated, low], task: correlated,
     metric: weight_divergence_correlated, values: ["0.19", "0.19", "0.46"]}
  - {label: [Fig. 9, frequent, low], task: correlated,
     metric: weight_divergence_frequent, values: ["0.15", "0.13", "0.23"]}
  - {label: [Fig. 10, low, low], task: changing_target,
     metric: weight_divergence_low_input_low_target, values: [null, null, "0.46"]}
  - {label: [Fig. 10, low, high], task: changing_target,
     metric: weight_divergence_low_input_high_target, values: [null, "0.19", "0.23"]}
  - {label: [Fig. 10, high, low], task: changing_target,
     metric: weight_divergence_high_input_low_target, values: ["0.06", "0.05", "0.18"]}
  - {label: [Fig. 10, high, high], task: changing_target,
     metric: weight_divergence_high_input_high_target, values: ["0.07", "0.03", "0.06"]}
claims:
  - text: PPD separates signal from noise better than HSS
    where: Section 4.4, Table 2
    subject: {rule: ppd}
    is: higher
    than: {rule: hss}
    cases: rows
