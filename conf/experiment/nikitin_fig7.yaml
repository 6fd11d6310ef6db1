# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_fig7
  - override /task: dendritic_bursts
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Fig. 7: dendrite-specific bursts"

hydra:
  sweeper:
    params:
      model.siss: false,true
