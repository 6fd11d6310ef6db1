# @package _global_
defaults:
  - shared/wang_narma10
  - /published@report.published: wang_weights
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Fig. 6: output weights, NARMA-10"
  figures: [output_weights]
  published:
    table: Fig. 6
