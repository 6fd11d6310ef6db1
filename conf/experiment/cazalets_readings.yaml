# @package _global_
# The seed of these trials was not used to choose any reading.
defaults:
  - /readings: cazalets2023
  - _self_

seed: 2
trials: 30
report:
  title: "Cazalets and Dambre 2023 under every plausible reading"
  figures: []
