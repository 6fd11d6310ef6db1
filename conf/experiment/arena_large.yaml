# @package _global_
# Tuned as in the arena, at the sizes of the best published results.
defaults:
  - override /tune: optuna
  - _self_

trials: 10
tune:
  budget: 30
  repeats: 2
protocol:
  epochs: 5
  mg17: task=mg17_free model=esn model.units=300
  mg30: task=mg30_free model=esn model.units=600
  vowels: task=japanese_vowels model.units=500
cases:
  - ${protocol.mg17} rule=none
  - ${protocol.mg17} rule=anti_hebbian,ip rule.epochs=${protocol.epochs}
  - ${protocol.mg30} rule=none
  - ${protocol.mg30} rule=anti_hebbian,ip rule.epochs=${protocol.epochs}
  - ${protocol.vowels} model=esn rule=none
  - ${protocol.vowels} model=esn rule=ip rule.epochs=${protocol.epochs}
  - ${protocol.vowels} model=excitatory rule=mean_hag,variance_hag
report:
  title: "Tuned networks at the sizes of the published results"
  figures: [scores]
quick_overrides: [model.units=20, protocol.epochs=1, tune.budget=2]
