# @package _global_
defaults:
  - shared/wang_narma10
  - shared/wang_tuned
  - /published@report.published: wang_tuned
  - override /readout: ridge_cv
  - _self_

report:
  title: "Wang, Jin and Hao 2021, NARMA-10: against a tuned plain ESN"
  figures: [scores]
  published:
    table: NARMA-10
