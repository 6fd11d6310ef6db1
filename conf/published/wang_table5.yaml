defaults:
  - source/wang2021@_here_
  - _self_

table: Table 5
title: EEG eye state
note: A radius of 0.8000 is a setting, and any other is judged by its change from that.
row_header: [approach]
columns:
  - {label: test accuracy, metric: accuracy}
  - {label: spectral radius, metric: spectral_radius, role: descriptive}
  - {label: balanced accuracy, metric: balanced_accuracy}
  - {label: training majority, metric: majority_accuracy}
  - {label: best constant, metric: constant_accuracy}
rows:
  - {label: [synergistic], model: sigmoid, rule: synergistic, readout: pinv,
     values: [0.8573 ± 0.0201, {value: "0.9604", start: 0.8}]}
  - {label: [synaptic], model: sigmoid, rule: anti_oja, readout: pinv,
     values: [0.8056 ± 0.0158, {value: "0.9445", start: 0.8}]}
  - {label: [intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv,
     values: [0.8073 ± 0.0285, &configured {value: "0.8000", role: configured}]}
  - {label: [GESN], model: growing, rule: none, readout: pinv,
     values: [0.7964 ± 0.0241, *configured]}
  - {label: [PESN], model: sigmoid, rule: none, readout: polynomial,
     values: [0.7114 ± 0.0199, *configured]}
  - {label: [LESN], model: leaky, rule: none, readout: pinv,
     values: [0.7041 ± 0.0205, *configured]}
  - {label: [GRU], model: gru, rule: none, readout: pinv,
     values: [0.7469 ± 0.0181, *configured]}
  - {label: [ESN], model: sigmoid, rule: none, readout: pinv,
     values: [0.6924 ± 0.0160, *configured]}
claims:
  - text: Each single rule beats the plain ESN on EEG
    where: Section 5.4, Table 5
    subject: {model: sigmoid, readout: pinv, metric: accuracy}
    is: higher
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
  - text: The synergistic rule beats both single rules on EEG
    where: Section 5.4, Table 5
    subject: {rule: synergistic}
    is: higher
    than:
      - {label: [vs synaptic], model: sigmoid, rule: anti_oja, readout: pinv}
      - {label: [vs intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv}
    cases: [{metric: accuracy}]
  - text: The synergistic rule beats the four other ESNs on EEG
    where: Section 5.4, Table 5
    subject: {rule: synergistic}
    is: higher
    than:
      - {label: [vs GESN], model: growing, rule: none, readout: pinv}
      - {label: [vs PESN], model: sigmoid, rule: none, readout: polynomial}
      - {label: [vs LESN], model: leaky, rule: none, readout: pinv}
      - {label: [vs ESN], model: sigmoid, rule: none, readout: pinv}
    cases: [{metric: accuracy}]
  - text: The synergistic rule beats the GRU on EEG
    where: Section 5.4, Table 5
    subject: {rule: synergistic}
    is: higher
    than: {model: gru, rule: none, readout: pinv}
    cases: [{metric: accuracy}]
  - text: The synergistic rule beats the best constant answer on EEG
    ours: true
    subject: {rule: synergistic}
    is: higher
    than: {baseline: constant}
    cases: [{metric: accuracy}]
