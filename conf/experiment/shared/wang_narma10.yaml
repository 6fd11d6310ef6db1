# @package _global_
defaults:
  - wang
  - override /task: narma10
  - _self_

protocol:
  units: 100
  synaptic_rate: 1.0e-5
  intrinsic_rate: 1.0e-5
  epochs: 22
