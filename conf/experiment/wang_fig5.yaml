# @package _global_
# Each rule at its rate in Table 1, at a tenth of it and at ten times it.
defaults:
  - wang_fig12
  - _self_

cases:
  - ${protocol.synaptic} rule.learning_rate=1e-7,1e-6,1e-5
  - ${protocol.intrinsic} rule.learning_rate=1e-6,1e-5,1e-4
report:
  title: "Wang, Jin and Hao 2021, Fig. 5: learning rates, EEG eye state, shuffled split"
