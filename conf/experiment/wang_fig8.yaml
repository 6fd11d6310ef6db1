# @package _global_
defaults:
  - shared/wang_henon
  - _self_

probe:
  every: 10
cases:
  - ${protocol.synaptic}
  - ${protocol.intrinsic}
  - ${protocol.synergistic}
report:
  title: "Wang, Jin and Hao 2021, Fig. 8: learning curves, Henon map"
  figures: [epochs]
