defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 10
# Each change is from the 100 steps before the episode.
claims:
  - text: Plain STDP strengthens correlated synapses at a low input rate
    where: Section 4.4, Fig. 10
    subject: {rule: stdp, metric: signal_weight_low_input_low_target}
    is: higher
    than: {metric: signal_weight_before_low_input_low_target}
    cases: [{label: [STDP]}]
  - text: Plain STDP strengthens correlated synapses at a high input rate too
    where: Section 4.4, Fig. 10
    subject: {rule: stdp, metric: signal_weight_high_input_low_target}
    is: higher
    than: {metric: signal_weight_before_high_input_low_target}
    cases: [{label: [STDP]}]
  - text: Under a low target, HSS and PPD weaken even correlated input if it is frequent
    where: Section 4.4, Fig. 10
    subject: {metric: signal_weight_high_input_low_target}
    is: lower
    than: {metric: signal_weight_before_high_input_low_target}
    cases: &both
      - {label: [HSS], rule: hss}
      - {label: [PPD], rule: ppd}
  - text: Under HSS, frequent correlated input weakens the other synapses too
    where: Section 4.4, Fig. 10
    subject: {metric: background_weight_high_input_low_target}
    is: lower
    than: {metric: background_weight_before_high_input_low_target}
    cases: [{label: [HSS], rule: hss}]
  - text: Under PPD, frequent correlated input spares the other synapses
    where: Section 4.4, Fig. 10
    subject: {metric: background_weight_high_input_low_target}
    is: not_lower
    than: {metric: background_weight_before_high_input_low_target}
    cases: [{label: [PPD], rule: ppd}]
  - text: Under a high target, correlated input gains more at a low rate than at a high one
    where: Section 4.4, Fig. 10
    subject: {metric: weight_gap_low_input_high_target}
    is: higher
    than: {metric: weight_gap_high_input_high_target}
    cases: *both
  - text: HSS and PPD follow a changing target better than plain STDP
    where: Section 4.4, Fig. 10
    subject: {metric: rate_error}
    is: lower
    than: {rule: stdp}
    cases: *both
