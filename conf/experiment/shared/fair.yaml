# @package _global_
# A paper's own question, asked as experiment=compare asks it: does its rule help its own network,
# when both are tuned alike on validation data? The network keeps the paper's size.
defaults:
  - /experiment/compare@_global_
  - _self_

seed: 3 # used for nothing else
trials: 96
tune:
  searches: 12
tune_controls: false
probe:
  control: false
  diagnostics: false
common: []
rivals:
  fixed: []
report:
  figures: []
quick_overrides: [model.units=20, tune.budget=2, tune.searches=2]
