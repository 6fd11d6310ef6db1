# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_fig10
  - override /task: changing_target
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Fig. 10: a changing target"
