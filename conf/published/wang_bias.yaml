defaults:
  - source/wang2021@_here_
  - _self_

calibrated:
  sign of the bias: {rule: [ip_subtracted, synergistic_subtracted]}
table: beside Tables 2 to 5
title: with the bias subtracted
note: A radius is judged by its change from 0.8. The scoreboard counts none of these cells.
row_header: [task, score]
columns:
  - {label: plain, rule: none, role: repeated}
  - {label: synaptic, rule: anti_oja, role: repeated}
  - {label: intrinsic, rule: ip_subtracted, role: repeated}
  - {label: synergistic, rule: synergistic_subtracted, role: repeated}
rows:
  - {label: [NARMA-10, NRMSE], task: narma10, metric: nrmse,
     values: ["0.8306", "0.4352", "0.3004", "0.2463"]}
  - {label: [Lorenz, NRMSE], task: lorenz, metric: nrmse,
     values: ["0.0033", "0.0026", "0.0025", "0.0018"]}
  - {label: [NARMA-10, radius], task: narma10, metric: spectral_radius,
     values: [null, {value: "0.9081", start: 0.8}, null, {value: "0.9324", start: 0.8}]}
  - {label: [Henon, radius], task: henon, metric: spectral_radius,
     values: [null, {value: "0.8159", start: 0.8}, null, {value: "0.8225", start: 0.8}]}
  - {label: [Lorenz, radius], task: lorenz, metric: spectral_radius,
     values: [null, {value: "0.8289", start: 0.8}, null, {value: "0.8335", start: 0.8}]}
  - {label: [EEG, radius], task: eeg_eye, metric: spectral_radius,
     values: [null, {value: "0.9445", start: 0.8}, null, {value: "0.9604", start: 0.8}]}
claims:
  - text: With the bias subtracted, the synergistic rule's radius is above the synaptic rule's
    ours: true
    subject: {rule: synergistic_subtracted, metric: spectral_radius}
    is: higher
    than: {rule: anti_oja}
    cases:
      - {label: [NARMA-10], task: narma10}
      - {label: [Henon], task: henon}
      - {label: [Lorenz], task: lorenz}
      - {label: [EEG], task: eeg_eye}
  - text: With the bias subtracted, the synergistic rule beats both single rules on NARMA-10
    ours: true
    subject: {rule: synergistic_subtracted, metric: nrmse}
    is: lower
    than: &single
      - {label: [vs synaptic], rule: anti_oja}
      - {label: [vs intrinsic], rule: ip_subtracted}
    cases: [{label: [NARMA-10], task: narma10}]
  - text: With the bias subtracted, the synergistic rule beats both single rules on Lorenz
    ours: true
    subject: {rule: synergistic_subtracted, metric: nrmse}
    is: lower
    than: *single
    cases: [{label: [Lorenz], task: lorenz}]
