# @package _global_
defaults:
  - shared/wang_eeg_eye
  - /published@report.published: wang_weights
  - _self_

task:
  split: shuffled
report:
  title: "Wang, Jin and Hao 2021, Fig. 13: output weights, EEG eye state, shuffled split"
  figures: [output_weights]
  published:
    table: Fig. 13
