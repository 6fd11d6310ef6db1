# @package _global_
defaults:
  - shared/wang_henon
  - shared/wang_tuned
  - /published@report.published: wang_tuned
  - override /readout: ridge_cv
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Henon map: against a tuned plain ESN"
  figures: [scores]
  published:
    table: Henon map
