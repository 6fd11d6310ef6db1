# @package _global_
# The seed of these trials was not used to choose any reading.
defaults:
  - /readings: wang2021
  - _self_

seed: 2
trials: 15
report:
  title: "Wang, Jin and Hao 2021 under every plausible reading"
  figures: []
