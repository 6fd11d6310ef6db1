# @package _global_
defaults:
  - shared/wang_lorenz
  - /published@report.published: wang_weights
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Fig. 11: output weights, Lorenz system"
  figures: [output_weights]
  published:
    table: Fig. 11
