# @package _global_
defaults:
  - shared/wang_eeg_eye
  - _self_

task:
  split: shuffled
probe:
  every: 3
cases:
  - ${protocol.synaptic}
  - ${protocol.intrinsic}
  - ${protocol.synergistic}
report:
  title: "Wang, Jin and Hao 2021, Fig. 12: learning curves, EEG eye state, shuffled split"
  figures: [epochs]
