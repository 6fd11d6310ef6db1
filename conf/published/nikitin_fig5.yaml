defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 5
claims:
  - text: Without SISS, PPD tracks the target best
    where: Section 4.1, Fig. 5
    subject: {rule: ppd, model.siss: false}
    is: lower
    than:
      - {label: [vs HSS], rule: hss}
      - {label: [vs FFDA], rule: ffda}
    cases: [{metric: rate_error}]
  - text: SISS keeps the weights of plain STDP lower
    where: Section 4.1, Fig. 5
    subject: {rule: stdp, model.siss: true}
    is: lower
    than: {model.siss: false}
    cases: [{metric: final_weight}]
  - text: SISS helps FFDA to reach the target
    where: Section 4.1, Fig. 5
    subject: {rule: ffda, model.siss: true}
    is: lower
    than: {model.siss: false}
    cases: [{metric: rate_error}]
