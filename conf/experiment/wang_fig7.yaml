# @package _global_
defaults:
  - shared/wang_narma10
  - _self_

probe:
  every: 2
cases:
  - ${protocol.synaptic}
  - ${protocol.intrinsic}
  - ${protocol.synergistic}
report:
  title: "Wang, Jin and Hao 2021, Fig. 7: learning curves, NARMA-10"
  figures: [epochs]
