# @package _global_
defaults:
  - shared/wang_narma10
  - override /readout: ridge
  - _self_

report:
  title: "Wang, Jin and Hao 2021, NARMA-10: the effect of the ridge penalty"
  figures: [sweep]

hydra:
  sweeper:
    params:
      readout.alpha: 0.0,1e-14,1e-11,1e-8
