# @package _global_
# MG-30 with only the eight epochs that the paper gives for MG-17.
defaults:
  - shared/morales
  - override /task: mg30_free
  - override /rule: anti_hebbian
  - _self_

model:
  units: 600
rule:
  all_weights: true
report:
  title: "Morales, Mirasso and Soriano 2021, MG-30 after eight epochs, against the learning rate and the penalty"
  figures: [scores]

hydra:
  sweeper:
    params:
      readout.alpha: 1e-7,1e-10
      rule.learning_rate: 1e-7,1e-6
