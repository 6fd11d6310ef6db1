# @package _global_
defaults:
  - shared/fair
  - /published@report.published: cazalets_fair
  - override /task: mg17_band
  - _self_

task:
  random_start: true
report:
  title: "Cazalets and Dambre 2023: does HADSP help on band-filtered MG-17, when both networks are tuned?"

hydra:
  sweeper:
    params:
      rule: hadsp
