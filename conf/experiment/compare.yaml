# @package _global_
# Does a rule help on your data? plastica experiment=compare task.path=FILE task.target=COLUMN
defaults:
  - override /task: forecast
  - override /tune: optuna
  - _self_

trials: 9
workers: all
tune:
  budget: 12
  searches: 3
probe:
  control: true
  diagnostics: true
common:
  - model.units=100
  - rule.epochs=5
  - rule.synaptic.epochs=5
  - rule.intrinsic.epochs=5
  - task.blend=false # simple predictors in the blend would hide the networks
rivals:
  fixed: [model=esn, model=cycle_jumps, model=es2n]
  unadapted: {excitatory: excitatory_random}
report:
  title: Does plasticity help on these data?
  effects: true
quick_overrides: [model.units=15, tune.budget=2, tune.searches=2]

hydra:
  sweeper:
    params:
      rule: hadsp,ip,anti_oja
