# @package _global_
defaults:
  - cazalets_table3
  - _self_

report:
  title: "Cazalets and Dambre 2023, Table III, as the authors' notebook runs it"

hydra:
  sweeper:
    params:
      rule: hadsp_notebook,random_notebook
