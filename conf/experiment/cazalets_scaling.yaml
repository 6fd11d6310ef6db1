# @package _global_
# The notebook's two networks, each at both of the notebook's input scalings.
defaults:
  - /published@report.published: cazalets_scaling
  - override /model: excitatory
  - _self_

trials: 40
task:
  random_start: true
report:
  title: "Cazalets and Dambre 2023, Tables II and III: the network or its input scaling?"
  figures: []
quick_overrides: [task=mg17_band]

hydra:
  sweeper:
    params:
      task: mg17,mg30,mg17_band,mg30_band
      rule: hadsp_notebook,random_notebook
      rule.rescale.input_factor: 1.0,0.3
