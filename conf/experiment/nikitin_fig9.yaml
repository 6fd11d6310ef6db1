# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_fig9
  - override /task: correlated
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Fig. 9: frequent against correlated input"
