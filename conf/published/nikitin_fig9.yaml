defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 9
claims:
  - text: HSS and PPD hold the rate better than plain STDP
    where: Section 4.4, Fig. 9
    subject: {metric: rate_error}
    is: lower
    than: {rule: stdp}
    cases:
      - {label: [HSS], rule: hss}
      - {label: [PPD], rule: ppd}
  - text: Correlated input favours its synapses more than frequent input does
    where: Section 4.4, Fig. 9
    subject: {metric: weight_gap_correlated}
    is: higher
    than: {metric: weight_gap_frequent}
    cases:
      - {label: [STDP], rule: stdp}
      - {label: [HSS], rule: hss}
      - {label: [PPD], rule: ppd}
