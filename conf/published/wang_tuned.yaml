defaults:
  - source/wang2021@_here_
  - _self_

claims:
  - text: "Our check: the synergistic rule, as published, beats a tuned plain ESN"
    subject: {rule: synergistic, tune.budget: null}
    is: lower
    than: {rule: none, tune.budget: "${protocol.budget}"}
    cases: [{metric: nrmse}]
  - text: "Our check: plasticity beats the plain ESN when both are tuned"
    subject: {tune.budget: "${protocol.budget}", metric: nrmse}
    is: lower
    than: {rule: none}
    cases:
      - {label: [synaptic], rule: anti_oja}
      - {label: [intrinsic], rule: ip_exponential}
      - {label: [synergistic], rule: synergistic}
