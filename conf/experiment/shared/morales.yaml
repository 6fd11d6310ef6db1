# @package _global_
defaults:
  - override /model: esn
  - override /rule: none
  - _self_

trials: 20
protocol:
  all_weights: true
  # The paper gives no epochs for the combination. These are from experiment=morales_epochs.
  synaptic_epochs: 4
  intrinsic_epochs: 12
  anti_oja: rule=anti_oja rule.all_weights=${.all_weights}
  anti_hebbian: rule=anti_hebbian rule.all_weights=${.all_weights}
  combined: >-
    rule.synaptic.all_weights=${.all_weights} rule.synaptic.epochs=${.synaptic_epochs}
    rule.intrinsic.epochs=${.intrinsic_epochs}
quick_overrides: [model.units=40, task.train_steps=500]
