defaults:
  - source/wang2021@_here_
  - _self_

claims:
  - text: The synergistic rule, as published, beats a tuned plain ESN
    ours: true
    subject: {rule: synergistic, tune.budget: null}
    is: lower
    than: {rule: none, tune.budget: "${protocol.budget}"}
    cases: [{metric: nrmse}]
  - text: Plasticity beats the plain ESN when both are tuned
    ours: true
    subject: {tune.budget: "${protocol.budget}", metric: nrmse}
    is: lower
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
      - {label: [synergistic], rule: synergistic}
