# @package _global_
defaults:
  - shared/cazalets_small
  - override /model: excitatory
  - override /task: assembly
  - _self_

trials: 1
report:
  title: "Cazalets and Dambre 2023, Fig. 7: inputs in the Hebbian scenario"
  figures: [assembly_inputs]
