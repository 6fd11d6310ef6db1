# @package _global_
defaults:
  - wang
  - override /task: henon
  - _self_

protocol:
  units: 200
  synaptic_rate: 1.0e-6
  intrinsic_rate: 1.0e-5
  epochs: 100
