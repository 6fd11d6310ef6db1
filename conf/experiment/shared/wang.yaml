# @package _global_
# Each benchmark's file sets protocol.units, the two learning rates of the paper's Table 1, and the
# epochs that experiment=wang_epochs finds from the published spectral radius.
defaults:
  - override /model: sigmoid
  - override /rule: none
  - override /readout: pinv
  - _self_

trials: 30
model:
  units: ${protocol.units}
protocol:
  synaptic: >-
    rule=anti_oja rule.learning_rate=${.synaptic_rate} rule.epochs=${.epochs}
  intrinsic: >-
    rule=ip_exponential rule.learning_rate=${.intrinsic_rate} rule.epochs=${.epochs}
  synergistic: >-
    rule=synergistic rule.synaptic.learning_rate=${.synaptic_rate}
    rule.intrinsic.learning_rate=${.intrinsic_rate} rule.intrinsic.epochs=${.epochs}
cases:
  - rule=none
  - ${protocol.synaptic}
  - ${protocol.intrinsic}
  - ${protocol.synergistic}
quick_overrides: [protocol.units=20, protocol.epochs=2]
