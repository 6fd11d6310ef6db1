# @package _global_
defaults:
  - shared/morales
  - override /task: mg17_dynamics
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Fig. 6: activity against effective input"
  figures: [phase_space]
trials: 1
cases:
  - rule=none
  - ${protocol.anti_hebbian}
  - rule=ip
