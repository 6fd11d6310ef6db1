# @package _global_
defaults:
  - shared/morales
  - shared/morales_models
  - /published@report.published: morales_table3
  - override /task: mg17_dynamics
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Table 3: phase-space area"
  figures: [scores]
