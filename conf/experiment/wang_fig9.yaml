# @package _global_
defaults:
  - shared/wang_henon
  - /published@report.published: wang_weights
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Fig. 9: output weights, Henon map"
  figures: [output_weights]
  published:
    table: Fig. 9
