# @package _global_
defaults:
  - cazalets_table1
  - _self_

report:
  title: "Cazalets and Dambre 2023, Fig. 3: regimes of growth and pruning"
  figures: [regimes]
  published: null
