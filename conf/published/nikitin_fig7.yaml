defaults:
  - source/nikitin2021@_here_
  - _self_

table: Fig. 7
# The paper calls PPD with SISS the best "as a self-learning filter", and gives no measure of that.
# The first two claims are the two things that it names in the sentence before.
claims:
  - text: As a filter with SISS, PPD turns the bursting synapses down most against the rest
    where: Section 4.3, Fig. 7
    subject: {rule: ppd, model.siss: true}
    is: lower
    than: &others
      - {label: [vs HSS], rule: hss}
      - {label: [vs FFDA], rule: ffda}
      - {label: [vs ESN], rule: esn_control}
    cases: [{metric: weight_gap_burst}]
  - text: As a filter with SISS, PPD keeps the other synapses strongest
    where: Section 4.3, Fig. 7
    subject: {rule: ppd, model.siss: true}
    is: higher
    than: *others
    cases: [{metric: background_weight_burst}]
  - text: With SISS, PPD also tracks the target best
    ours: true
    subject: {rule: ppd, model.siss: true}
    is: lower
    than: *others
    cases: [{metric: rate_error}]
