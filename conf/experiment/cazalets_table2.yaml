# @package _global_
defaults:
  - /published@report.published: cazalets_table2
  - override /model: excitatory
  - _self_

report:
  title: "Cazalets and Dambre 2023, Table II: plain Mackey-Glass"

hydra:
  sweeper:
    params:
      task: mg17,mg30
      rule: hadsp,random
