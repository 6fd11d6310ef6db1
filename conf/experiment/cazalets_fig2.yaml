# @package _global_
defaults:
  - shared/cazalets_small
  - override /model: excitatory
  - override /task: growth
  - _self_

report:
  title: "Cazalets and Dambre 2023, Fig. 2: activity settles in the target band"
  figures: [activity]
