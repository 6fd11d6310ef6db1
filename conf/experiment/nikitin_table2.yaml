# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_table2
  - override /task: correlated
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Table 2: weight divergence"
  figures: [scores]

hydra:
  sweeper:
    params:
      task: correlated,changing_target
      rule: stdp,hss,ppd
