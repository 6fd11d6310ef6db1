defaults:
  - source/wang2021@_here_
  - _self_

table: Table 2
title: NARMA-10
note: A radius of 0.8000 is a setting, and any other is judged by its change from that.
row_header: [approach]
columns:
  - {label: test NRMSE, metric: nrmse}
  - {label: spectral radius, metric: spectral_radius, role: descriptive}
  - {label: last value, metric: naive_nrmse}
  - {label: training mean, metric: mean_nrmse}
rows:
  - {label: [synergistic], model: sigmoid, rule: synergistic, readout: pinv,
     values: [0.2463 ± 2.5596e-03, {value: "0.9324", start: 0.8}]}
  - {label: [synaptic], model: sigmoid, rule: anti_oja, readout: pinv,
     values: [0.4352 ± 3.4150e-03, {value: "0.9081", start: 0.8}]}
  - {label: [intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv,
     values: [0.3004 ± 4.5924e-03, &configured {value: "0.8000", role: configured}]}
  - {label: [GESN], model: growing, rule: none, readout: pinv,
     values: [0.8289 ± 3.4566e-04, *configured]}
  - {label: [PESN], model: sigmoid, rule: none, readout: polynomial,
     values: [0.5957 ± 1.6702e-03, *configured]}
  - {label: [LESN], model: leaky, rule: none, readout: pinv,
     values: [0.6377 ± 1.2991e-03, *configured]}
  - {label: [GRU], model: gru, rule: none, readout: pinv,
     values: [0.5530 ± 2.4498e-03, *configured]}
  - {label: [ESN], model: sigmoid, rule: none, readout: pinv,
     values: [0.8306 ± 7.8666e-04, *configured]}
claims:
  - text: Each single rule beats the plain ESN on NARMA-10
    where: Section 5.1, Table 2
    subject: {model: sigmoid, readout: pinv, metric: nrmse}
    is: lower
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
  - text: The synergistic rule beats both single rules on NARMA-10
    where: Section 5.1, Table 2
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs synaptic], model: sigmoid, rule: anti_oja, readout: pinv}
      - {label: [vs intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the four other ESNs on NARMA-10
    where: Section 5.1, Table 2
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs GESN], model: growing, rule: none, readout: pinv}
      - {label: [vs PESN], model: sigmoid, rule: none, readout: polynomial}
      - {label: [vs LESN], model: leaky, rule: none, readout: pinv}
      - {label: [vs ESN], model: sigmoid, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the GRU on NARMA-10
    where: Section 5.1, Table 2
    subject: {rule: synergistic}
    is: lower
    than: {model: gru, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the training mean on NARMA-10
    ours: true
    subject: {rule: synergistic}
    is: lower
    than: {baseline: mean}
    cases: [{metric: nrmse}]
