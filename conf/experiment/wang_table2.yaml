# @package _global_
defaults:
  - shared/wang_narma10
  - shared/wang_table
  - /published@report.published: wang_table2
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Table 2: NARMA-10"
  figures: [scores]
