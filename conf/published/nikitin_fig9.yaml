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
  # Each change is from the 100 steps before the episode.
  - text: Under PPD, the other synapses weaken while correlated ones grow (heterosynaptic plasticity)
    where: Section 4.4, Fig. 9
    subject: {metric: background_weight_correlated}
    is: lower
    than: {metric: background_weight_before_correlated}
    cases: [{label: [PPD], rule: ppd}]
  - text: Under HSS, the other synapses stay as they were while correlated ones grow
    where: Section 4.4, Fig. 9
    subject: {metric: background_weight_correlated}
    is: similar
    than: {metric: background_weight_before_correlated}
    cases: [{label: [HSS], rule: hss}]
  - text: Under HSS, frequent input drives the other synapses down
    where: Section 4.4, Fig. 9
    subject: {metric: background_weight_frequent}
    is: lower
    than: {metric: background_weight_before_frequent}
    cases: [{label: [HSS], rule: hss}]
  - text: Under PPD, frequent input spares the other synapses
    where: Section 4.4, Fig. 9
    subject: {metric: background_weight_frequent}
    is: not_lower
    than: {metric: background_weight_before_frequent}
    cases: [{label: [PPD], rule: ppd}]
