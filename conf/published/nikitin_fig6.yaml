defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 6
claims:
  - text: Without SISS, PPD tracks the target better than FFDA and the ESN
    where: Section 4.2, Fig. 6
    subject: {rule: ppd, model.siss: false}
    is: lower
    than:
      - {label: [vs FFDA], rule: ffda}
      - {label: [vs ESN], rule: esn_control}
    cases: [{metric: rate_error}]
  - text: SISS steadies the control of the rate
    where: Section 4.2, Fig. 6
    subject: {model.siss: true, metric: rate_error}
    is: lower
    than: {model.siss: false}
    cases:
      - {label: [FFDA], rule: ffda}
      - {label: [ESN], rule: esn_control}
      - {label: [PPD], rule: ppd}
