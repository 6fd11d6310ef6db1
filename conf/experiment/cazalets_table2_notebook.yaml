# @package _global_
defaults:
  - cazalets_table2
  - _self_

report:
  title: "Cazalets and Dambre 2023, Table II, as the authors' notebook runs it"

hydra:
  sweeper:
    params:
      rule: hadsp_notebook,random_notebook
