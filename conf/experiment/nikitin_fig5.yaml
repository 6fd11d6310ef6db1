# @package _global_
defaults:
  - shared/nikitin
  - /published@report.published: nikitin_fig5
  - override /task: constant
  - _self_

report:
  title: "Nikitin, Lukyanova and Kunin 2021, Fig. 5: constant stimulation"

hydra:
  sweeper:
    params:
      model.siss: false,true
