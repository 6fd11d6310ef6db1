# @package _global_
defaults:
  - shared/morales
  - shared/morales_models
  - /published@report.published: morales_fig5
  - override /task: mg17_dynamics
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Fig. 5: distributions of states"
  figures: [states]
