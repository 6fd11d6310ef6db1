# @package _global_
defaults:
  - shared/wang_lorenz
  - _self_

probe:
  every: 1
cases:
  - ${protocol.synaptic}
  - ${protocol.intrinsic}
  - ${protocol.synergistic}
report:
  title: "Wang, Jin and Hao 2021, Fig. 10: learning curves, Lorenz system"
  figures: [epochs]
