# @package _global_
# MG-30 falls well short of Table 1. Does more adaptation or a weaker penalty close the gap?
defaults:
  - shared/morales
  - override /task: mg30_free
  - override /rule: anti_hebbian
  - _self_

model:
  units: 600
report:
  title: "Morales, Mirasso and Soriano 2021, MG-30 against the learning rate and the penalty"
  figures: [scores]

hydra:
  sweeper:
    params:
      readout.alpha: 1e-7,1e-10
      rule.learning_rate: 1e-7,1e-6
