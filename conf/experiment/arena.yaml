# @package _global_
# Every rate rule on every task, with the same size, the same tuning budget and paired trials.
defaults:
  - override /tune: optuna
  - _self_

trials: 20
tune:
  budget: 40 # the one key that sets the cost
  repeats: 2
probe:
  control: true
  timed: true
protocol:
  units: 100
  epochs: 10 # for every rule that has epochs; its learning rate is tuned
  both: rule.synaptic.epochs=${.epochs} rule.intrinsic.epochs=${.epochs}
model:
  units: ${protocol.units}
cases:
  - model=esn rule=none
  - model=excitatory rule=hadsp,mean_hag,variance_hag
  - model=excitatory rule=hadsp_ip rule.intrinsic.epochs=${protocol.epochs}
  - model=esn rule=anti_oja,anti_hebbian,ip rule.epochs=${protocol.epochs}
  - model=esn rule=anti_hebbian_ip ${protocol.both}
  - model=sigmoid rule=ip_exponential rule.epochs=${protocol.epochs}
  - model=sigmoid rule=synergistic ${protocol.both}
report:
  title: "The arena: every rule on every task, equally tuned"
  figures: [arena]
  leaderboard: true
quick_overrides: [protocol.units=15, protocol.epochs=1, tune.budget=2, "task=narma10,japanese_vowels"]

hydra:
  sweeper:
    params:
      task: mg17,mg17_band,mg30_free,narma10,lorenz,memory,japanese_vowels
