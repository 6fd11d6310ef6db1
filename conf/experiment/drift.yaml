# @package _global_
# Does a rule that stays on help when things change? plastica experiment=drift task=narma10
# scenario=thresholds. With no scenario, the drift is that of your own file.
defaults:
  - compare
  - override /readout: ridge # whose penalty is then tuned under the change
  - _self_

stays_on: true
tune:
  budget: 120
  searches: 6
tune_controls: false
probe:
  control: false
  diagnostics: false
  drift: true
common:
  - model.units=100
  - task.test_fraction=auto
  - readout._search_.alpha.high=1000.0 # a large penalty is a frozen network's best defence
by_task:
  mg17: task.test_steps=4000
rivals:
  fixed: []
  remedies: [rule=input_normaliser, rule=state_normaliser]
  under_scenario: [rule=simulated_changes]
  online: [rls_all, rls_few]
report:
  title: Does a rule that stays on help when things change?
  effects: false
quick_overrides:
  - task.candidates=16
  - model.units=15
  - tune.budget=2
  - tune.searches=2

hydra:
  sweeper:
    params:
      rule: homeostasis
