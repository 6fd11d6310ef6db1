defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 7
claims:
  - text: With SISS, PPD tracks the target best
    subject: {rule: ppd, model.siss: true}
    is: lower
    than: &others
      - {label: [vs HSS], rule: hss}
      - {label: [vs FFDA], rule: ffda}
      - {label: [vs ESN], rule: esn_control}
    cases: [{metric: rate_error}]
  - text: With SISS, PPD separates the bursting synapses best
    subject: {rule: ppd, model.siss: true}
    is: higher
    than: *others
    cases: [{metric: weight_divergence}]
