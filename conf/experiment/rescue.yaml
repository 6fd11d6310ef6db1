# @package _global_
# Do rules tune a badly scaled network by themselves? plastica experiment=rescue task=narma10
defaults:
  - compare
  - override /model: badly_scaled
  - override /readout: ridge_cv # networks this unlike need a penalty each
  - _self_

tune:
  budget: 80
  searches: 8
trials: 48
tune_controls: false
probe:
  control: false
rivals:
  fixed: [model=esn]
  remedies: [rule=rescale]
  best_of: [4, 16]
report:
  title: Do rules rescue a badly scaled network?
  figures: [effects, diagnostics, budget]
quick_overrides:
  - model.units=15
  - task.refits=false
  - tune.budget=2
  - tune.searches=2

hydra:
  sweeper:
    params:
      rule: ip,flow_control,anti_oja
