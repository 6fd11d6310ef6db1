# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_fig6
  - override /task: bursts
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Fig. 6: neuron-wide bursts"

hydra:
  sweeper:
    params:
      model.siss: false,true
