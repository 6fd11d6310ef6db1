# @package _global_
# Ten times the trials, each on its own stretch of the series, and a baseline without a reservoir.
defaults:
  - cazalets_table3
  - _self_

trials: 100
task:
  random_start: true
  linear_lags: 1
report:
  title: "Cazalets and Dambre 2023, Table III over 100 trials"
