# @package _global_
# The 100-neuron network of the paper's Sections III and IV-A.
model:
  units: 100
  input_scaling: 0.1
rule:
  target_rate: 0.7
  window: 100
