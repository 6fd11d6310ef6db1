# @package _global_
# The epoch counts that the paper does not give, chosen as it chose the others: by the least mean
# RMSE. The seed of these trials is used for nothing else.
defaults:
  - shared/morales
  - /published@report.published: morales_epochs
  - override /task: mg17_free
  - _self_

seed: 1
protocol:
  # MG-30 is searched at ten times the paper's rate of 1e-7, so one epoch here stands for ten.
  mg30: task=mg30_free model.units=600 trials=10
  both: rule=anti_hebbian_ip rule.synaptic.all_weights=true
cases:
  - ${protocol.both} rule.synaptic.epochs=2,4,6,8 rule.intrinsic.epochs=72 probe.every=8
  - ${protocol.mg30} rule=anti_oja,anti_hebbian rule.all_weights=true rule.epochs=5 probe.every=1
  - ${protocol.mg30} rule=ip rule.epochs=80 probe.every=10
  - ${protocol.mg30} ${protocol.both} rule.synaptic.epochs=1,2 rule.intrinsic.epochs=26 probe.every=4
report:
  title: "Morales, Mirasso and Soriano 2021: the epoch counts that are not given"
  figures: []
quick_overrides: [model.units=40, task.train_steps=500]
