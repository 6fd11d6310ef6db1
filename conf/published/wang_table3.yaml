defaults:
  - source/wang2021@_here_
  - _self_

table: Table 3
title: Henon map
row_header: [approach]
columns:
  - {label: test NRMSE, metric: nrmse}
  - {label: spectral radius, metric: spectral_radius}
  - {label: 1 step ahead, metric: nrmse_h1}
  - {label: last value, metric: naive_nrmse}
  - {label: training mean, metric: mean_nrmse}
rows:
  - {label: [synergistic], model: sigmoid, rule: synergistic, readout: pinv,
     values: [0.0115 ± 0.0074, "0.8225"]}
  - {label: [synaptic], model: sigmoid, rule: anti_oja, readout: pinv,
     values: [0.0441 ± 0.0137, "0.8159"]}
  - {label: [intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv,
     values: [0.0298 ± 0.0083, "0.8000"]}
  - {label: [GESN], model: growing, rule: none, readout: pinv,
     values: [0.0787 ± 0.0154, "0.8000"]}
  - {label: [PESN], model: sigmoid, rule: none, readout: polynomial,
     values: [0.0745 ± 0.0169, "0.8000"]}
  - {label: [LESN], model: leaky, rule: none, readout: pinv,
     values: [0.0353 ± 0.0068, "0.8000"]}
  - {label: [GRU], model: gru, rule: none, readout: pinv,
     values: [0.0385 ± 0.0100, "0.8000"]}
  - {label: [ESN], model: sigmoid, rule: none, readout: pinv,
     values: [0.1096 ± 0.0205, "0.8000"]}
claims:
  - text: Each single rule beats the plain ESN
    subject: {model: sigmoid, readout: pinv, metric: nrmse}
    is: lower
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
  - text: The synergistic rule beats both single rules
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs synaptic], model: sigmoid, rule: anti_oja, readout: pinv}
      - {label: [vs intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats every baseline
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs GESN], model: growing, rule: none, readout: pinv}
      - {label: [vs PESN], model: sigmoid, rule: none, readout: polynomial}
      - {label: [vs LESN], model: leaky, rule: none, readout: pinv}
      - {label: [vs GRU], model: gru, rule: none, readout: pinv}
      - {label: [vs ESN], model: sigmoid, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: "Our check: the synergistic rule beats the training mean"
    subject: {rule: synergistic}
    is: lower
    than: {baseline: mean}
    cases: [{metric: nrmse}]
