# @package _global_
defaults:
  - wang
  - override /task: lorenz
  - _self_

protocol:
  units: 200
  synaptic_rate: 1.0e-5
  intrinsic_rate: 1.0e-4
