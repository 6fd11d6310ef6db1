# @package _global_
defaults:
  - wang
  - override /task: lorenz
  - _self_

task:
  input_factor: 1.0
protocol:
  units: 200
  synaptic_rate: 1.0e-5
  intrinsic_rate: 1.0e-4
  epochs: 5
