defaults:
  - source/morales2021@_here_
  - _self_

table: Fig. 4
claims:
  - text: Both rules decorrelate consecutive states
    subject: {metric: lagged_correlation}
    is: lower
    than: {rule: none}
    cases:
      - {label: [anti-Hebbian], rule: anti_hebbian}
      - {label: [IP], rule: ip}
  - text: The anti-Hebbian rule raises the spectral radius
    subject: {rule: anti_hebbian}
    is: higher
    than: {rule: none}
    cases: [{metric: spectral_radius}]
