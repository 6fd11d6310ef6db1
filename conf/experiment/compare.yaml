# @package _global_
# Does a rule help on your data? plastica experiment=compare task.path=FILE task.target=COLUMN
defaults:
  - override /task: forecast
  - override /tune: cmaes
  - _self_

workers: all
# To give either trials or tune.searches fixes the design, and the stopping rule is not used.
trials: null
tune:
  budget: 160 # below 40, the searches use Optuna
  searches: null
stopping:
  least: 12 # searches of each arm
  most: 48
  step: 6 # searches that a further round adds, where a rule's interval is still too wide
  half_width: 0.05
  trials_per_search: 4
tune_controls: true
probe:
  control: true
  diagnostics: true
common:
  - model.units=100
  - rule.epochs=5
  - rule.synaptic.epochs=5
  - rule.intrinsic.epochs=5
  - task.blend=false # simple predictors in the blend would hide the networks
  - task.test_fraction=auto # a short series is tested on more of its steps, by rolling origins
  - task.refits=true # the intervals then cover the luck of the training span
rivals:
  fixed: [model=esn, model=cycle_jumps, model=es2n]
  unadapted: {excitatory: excitatory_random}
report:
  title: Does plasticity help on these data?
  effects: true
quick_overrides:
  - task.candidates=16
  - model.units=15
  - task.refits=false
  - tune.budget=2
  - tune.searches=2
  - tune_controls=false

hydra:
  sweeper:
    params:
      rule: hadsp,ip,anti_oja
