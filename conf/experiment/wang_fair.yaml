# @package _global_
defaults:
  - shared/fair
  - /published@report.published: wang_fair
  - override /task: narma10
  - _self_

common: [rule.intrinsic.epochs=22] # as in experiment=wang_table2
report:
  title: "Wang, Jin and Hao 2021: does the synergistic rule help on NARMA-10, when both networks are tuned?"

hydra:
  sweeper:
    params:
      rule: synergistic
