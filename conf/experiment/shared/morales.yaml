# @package _global_
defaults:
  - override /model: esn
  - override /rule: none
  - _self_

trials: 20
quick_overrides: [model.units=40, task.train_steps=500]
