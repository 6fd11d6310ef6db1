defaults:
  - source/wang2021@_here_
  - _self_

table: beside Table 2
title: NRMSE on NARMA-10 after more epochs
note: >-
  Published are 0.831 (plain), 0.435 (synaptic), 0.300 (intrinsic) and 0.246 (synergistic), with a
  radius of 0.908 after the synaptic rule.
row_header: [solver, epochs]
columns:
  - {label: plain, rule: none, metric: nrmse}
  - {label: synaptic, rule: anti_oja, metric: nrmse}
  - {label: "intrinsic, mean 0.2", rule: ip_exponential, rule.mean: 0.2, metric: nrmse}
  - {label: "intrinsic, mean 0.5", rule: ip_exponential, rule.mean: 0.5, metric: nrmse}
  - {label: "synergistic, mean 0.2", rule: synergistic, rule.intrinsic.mean: 0.2, metric: nrmse}
  - {label: "synergistic, mean 0.5", rule: synergistic, rule.intrinsic.mean: 0.5, metric: nrmse}
  - {label: synaptic radius, rule: anti_oja, metric: spectral_radius}
rows: # null stands for a rule that has no such key
  - {label: [SVD, 22], readout.normal_equations: false, values: [],
     rule.epochs: [22, null], rule.intrinsic.epochs: [22, null]}
  - {label: [SVD, 100], readout.normal_equations: false, values: [],
     rule.epochs: [100, null], rule.intrinsic.epochs: [100, null]}
  - {label: [SVD, 200], readout.normal_equations: false, values: [],
     rule.epochs: [200, null], rule.intrinsic.epochs: [200, null]}
  - {label: [SVD, 500], readout.normal_equations: false, values: [],
     rule.epochs: [500, null], rule.intrinsic.epochs: [500, null]}
  - {label: [normal equations, 22], readout.normal_equations: true, values: [],
     rule.epochs: [22, null], rule.intrinsic.epochs: [22, null]}
  - {label: [normal equations, 100], readout.normal_equations: true, values: [],
     rule.epochs: [100, null], rule.intrinsic.epochs: [100, null]}
  - {label: [normal equations, 200], readout.normal_equations: true, values: [],
     rule.epochs: [200, null], rule.intrinsic.epochs: [200, null]}
  - {label: [normal equations, 500], readout.normal_equations: true, values: [],
     rule.epochs: [500, null], rule.intrinsic.epochs: [500, null]}
