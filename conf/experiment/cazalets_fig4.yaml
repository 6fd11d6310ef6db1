# @package _global_
defaults:
  - shared/cazalets_small
  - /published@report.published: cazalets_fig4
  - override /model: excitatory
  - override /task: ipc
  - _self_

cases:
  - rule=hadsp rule.max_partners=2,8,12,20
  - rule=random rule.max_partners=12
report:
  title: "Cazalets and Dambre 2023, Fig. 4: information processing capacity by degree"
  figures: [capacity]
quick_overrides: [task.steps=5000, "task.delays=[20,5,3,2]"]
