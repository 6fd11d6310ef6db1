# @package _global_
defaults:
  - /published@report.published: cazalets_table3
  - override /model: excitatory
  - _self_

report:
  title: "Cazalets and Dambre 2023, Table III: band-filtered Mackey-Glass"

hydra:
  sweeper:
    params:
      task: mg17_band,mg30_band
      rule: hadsp,random
