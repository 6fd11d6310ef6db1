# @package _global_
defaults:
  - shared/wang_lorenz
  - shared/wang_table
  - /published@report.published: wang_table4
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Table 4: Lorenz system"
  figures: [scores]
