# @package _global_
defaults:
  - shared/wang_henon
  - shared/wang_table
  - /published@report.published: wang_table3
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Table 3: Henon map"
  figures: [scores, horizons]
