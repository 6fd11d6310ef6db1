# @package _global_
defaults:
  - override /model: excitatory
  - override /rule: none
  - override /task: bands
  - _self_

trials: 1
report:
  title: "Cazalets and Dambre 2023, Fig. 10: examples of the bands"
