# @package _global_
# The seed of these trials was not used to choose any reading.
defaults:
  - /readings: morales2021
  - _self_

seed: 2
trials: 20
report:
  title: "Morales, Mirasso and Soriano 2021 under every plausible reading"
  figures: []
