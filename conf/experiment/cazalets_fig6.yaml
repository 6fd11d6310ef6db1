# @package _global_
defaults:
  - shared/cazalets_small
  - /published@report.published: cazalets_fig6
  - override /model: excitatory
  - override /task: assembly
  - _self_

report:
  title: "Cazalets and Dambre 2023, Fig. 6: a Hebbian assembly from homeostasis"
  figures: [assembly]
quick_overrides: ["task.extra_drive=0.2,1.0"]

hydra:
  sweeper:
    params:
      task.extra_drive: 0.0,0.2,0.35,0.5,0.75,1.0,1.5
