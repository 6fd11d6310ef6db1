# @package _global_
defaults:
  - wang
  - override /task: eeg_eye
  - _self_

protocol:
  units: 500
  synaptic_rate: 1.0e-6
  intrinsic_rate: 1.0e-5
  epochs: 9
