defaults:
  - source/morales2021@_here_
  - _self_

table: Fig. 4
claims:
  - text: Both rules decorrelate consecutive states
    where: Section 3.4, Fig. 4
    subject: {metric: lagged_correlation}
    is: lower
    than: {rule: none, rule.epochs: null}
    cases:
      - {label: [anti-Hebbian], rule: anti_hebbian, rule.epochs: 25}
      - {label: [IP], rule: ip}
  - text: The anti-Hebbian rule raises the spectral radius
    where: Section 3.4, Fig. 4
    subject: {rule: anti_hebbian, rule.epochs: 25}
    is: higher
    than: {rule: none, rule.epochs: null}
    cases: [{metric: spectral_radius}]
