defaults:
  - source/wang2021@_here_
  - _self_

table: Table 4
title: Lorenz system
note: A radius of 0.8000 is a setting, and any other is judged by its change from that.
row_header: [approach]
columns:
  - {label: test NRMSE, metric: nrmse}
  - {label: spectral radius, metric: spectral_radius, role: descriptive}
  - {label: last value, metric: naive_nrmse}
  - {label: training mean, metric: mean_nrmse}
rows:
  - {label: [synergistic], model: sigmoid, rule: synergistic, readout: pinv,
     values: [0.0018 ± 5.4846e-04, {value: "0.8335", start: 0.8}]}
  - {label: [synaptic], model: sigmoid, rule: anti_oja, readout: pinv,
     values: [0.0026 ± 7.1000e-04, {value: "0.8289", start: 0.8}]}
  - {label: [intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv,
     values: [0.0025 ± 6.0802e-04, &configured {value: "0.8000", role: configured}]}
  - {label: [GESN], model: growing, rule: none, readout: pinv,
     values: [0.0028 ± 4.8602e-04, *configured]}
  - {label: [PESN], model: sigmoid, rule: none, readout: polynomial,
     values: [0.0029 ± 1.1629e-03, *configured]}
  - {label: [LESN], model: leaky, rule: none, readout: pinv,
     values: [0.0031 ± 6.5181e-04, *configured]}
  - {label: [GRU], model: gru, rule: none, readout: pinv,
     values: [0.0026 ± 4.5785e-04, *configured]}
  - {label: [ESN], model: sigmoid, rule: none, readout: pinv,
     values: [0.0033 ± 6.6531e-04, *configured]}
claims:
  - text: Each single rule beats the plain ESN on Lorenz
    where: Section 5.3, Table 4
    subject: {model: sigmoid, readout: pinv, metric: nrmse}
    is: lower
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
  - text: The synergistic rule beats both single rules on Lorenz
    where: Section 5.3, Table 4
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs synaptic], model: sigmoid, rule: anti_oja, readout: pinv}
      - {label: [vs intrinsic], model: sigmoid, rule: ip_exponential, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the four other ESNs on Lorenz
    where: Section 5.3, Table 4
    subject: {rule: synergistic}
    is: lower
    than:
      - {label: [vs GESN], model: growing, rule: none, readout: pinv}
      - {label: [vs PESN], model: sigmoid, rule: none, readout: polynomial}
      - {label: [vs LESN], model: leaky, rule: none, readout: pinv}
      - {label: [vs ESN], model: sigmoid, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the GRU on Lorenz
    where: Section 5.3, Table 4
    subject: {rule: synergistic}
    is: lower
    than: {model: gru, rule: none, readout: pinv}
    cases: [{metric: nrmse}]
  - text: The synergistic rule beats the training mean on Lorenz
    ours: true
    subject: {rule: synergistic}
    is: lower
    than: {baseline: mean}
    cases: [{metric: nrmse}]
