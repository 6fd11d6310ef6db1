defaults:
  - source/wang2021@_here_
  - _self_

table: Table 3
title: Henon map
note: A radius of 0.8000 is a setting, and any other is judged by its change from that.
row_header: [approach]
columns:
  - {label: test NRMSE, metric: nrmse}
  - {label: spectral radius, metric: spectral_radius, role: descriptive}
  - {label: 1 step ahead, metric: nrmse_h1}
  - {label: last value, metric: naive_nrmse}
  - {label: training mean, metric: mean_nrmse}
rows:
  - {label: [synergistic], model: sigmoid, rule: synergistic, readout: pinv,
     values: [0.0115 ± 0.0074, {value: "0.8225", start: 0.8}]}
  - {label: [synaptic], model: sigmoid, rule: anti_oja, readout: pinv,
     values: [0.0441 ± 0.0137, {value: "0.8159", start: 0.8}]}
  - {label: [intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv,
     values: [0.0298 ± 0.0083, &configured {value: "0.8000", role: configured}]}
  - {label: [GESN], model: growing, rule: none, readout: pinv,
     values: [0.0787 ± 0.0154, *configured]}
  - {label: [PESN], model: sigmoid, rule: none, readout: polynomial,
     values: [0.0745 ± 0.0169, *configured]}
  - {label: [LESN], model: leaky, rule: none, readout: pinv,
     values: [0.0353 ± 0.0068, *configured]}
  - {label: [GRU], model: gru, rule: none, readout: pinv,
     values: [0.0385 ± 0.0100, *configured]}
  - {label: [ESN], model: sigmoid, rule: none, readout: pinv,
     values: [0.1096 ± 0.0205, *configured]}
claims:
  - text: Each single rule beats the plain ESN on Henon
    where: Section 5.2, Table 3
    subject: {model: sigmoid, readout: pinv, metric: nrmse}
    is: lower
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
  - text: The synergistic rule beats both single rules on Henon
    where: Section 5.2, Table 3
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs synaptic], model: sigmoid, rule: anti_oja, readout: pinv}
      - {label: [vs intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the four other ESNs on Henon
    where: Section 5.2, Table 3
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs GESN], model: growing, rule: none, readout: pinv}
      - {label: [vs PESN], model: sigmoid, rule: none, readout: polynomial}
      - {label: [vs LESN], model: leaky, rule: none, readout: pinv}
      - {label: [vs ESN], model: sigmoid, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the GRU on Henon
    where: Section 5.2, Table 3
    subject: {rule: synergistic}
    is: lower
    than: {model: gru, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the training mean on Henon
    ours: true
    subject: {rule: synergistic}
    is: lower
    than: {baseline: mean}
    cases: [{metric: nrmse}]
