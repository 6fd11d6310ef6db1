# @package _global_
defaults:
  - shared/wang_eeg_eye
  - shared/wang_table
  - /published@report.published: wang_table5
  - _self_

report:
  title: "Wang, Jin and Hao 2021, Table 5: EEG eye state"
  figures: [scores]

hydra:
  sweeper:
    params:
      task.split: shuffled,time
