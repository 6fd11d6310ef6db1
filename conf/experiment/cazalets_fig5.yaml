# @package _global_
defaults:
  - shared/cazalets_small
  - /published@report.published: cazalets_fig5
  - override /model: excitatory
  - override /task: ipc
  - _self_

task:
  delays: [100]
report:
  title: "Cazalets and Dambre 2023, Fig. 5: linear memory"
  figures: [memory]
quick_overrides: [task.steps=5000]

hydra:
  sweeper:
    params:
      rule: hadsp,random
