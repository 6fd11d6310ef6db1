# @package _global_
# Ten times the trials, each on its own stretch of the series.
defaults:
  - cazalets_table2
  - _self_

trials: 100
task:
  random_start: true
report:
  title: "Cazalets and Dambre 2023, Table II over 100 trials"
