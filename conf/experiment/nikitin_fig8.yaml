# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_fig8
  - override /task: dendritic_bursts
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Fig. 8: the reserves"
  figures: [reserves]

hydra:
  sweeper:
    params:
      model.siss: false,true
      rule: ffda,esn_control,ppd
