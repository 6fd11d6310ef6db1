# @package _global_
defaults:
  - shared/cazalets_small
  - /published@report.published: cazalets_table1
  - override /model: excitatory
  - override /task: growth
  - _self_

model:
  density: 0.1
report:
  title: "Cazalets and Dambre 2023, Table I: spectral radius after HADSP"
  figures: [spectral_radius]
quick_overrides: [task.steps=2000, "rule.band_width=0.1,0.3", "rule.target_rate=0.5,0.8"]

hydra:
  sweeper:
    params:
      rule.band_width: 0.001,0.01,0.1,0.3,0.5
      rule.target_rate: 0.1,0.5,0.7,0.8,0.95
