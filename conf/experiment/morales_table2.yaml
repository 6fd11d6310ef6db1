# @package _global_
defaults:
  - shared/morales
  - shared/morales_models
  - /published@report.published: morales_table2
  - override /task: memory
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Table 2: memory capacity"
  figures: [scores]
model:
  units: 150
