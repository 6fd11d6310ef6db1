# @package _global_
# Table 1 scores 100 steps of a chaotic series, and the paper does not say from where. Here the
# same 20 networks start from each of 50 places. They learn as in experiment=morales_readings: at
# ten times the rate, for a tenth of the epochs. IP alone is left out, as it matches already.
defaults:
  - shared/morales
  - /published@report.published: morales_origins
  - override /task: mg30_origins
  - _self_

model:
  units: 600
cases:
  - rule=none
  - ${protocol.anti_oja} rule.epochs=2
  - ${protocol.anti_hebbian} rule.epochs=3
  - >-
    rule=anti_hebbian_ip rule.synaptic.all_weights=${protocol.all_weights}
    rule.synaptic.epochs=2 rule.intrinsic.epochs=6
report:
  title: "Morales, Mirasso and Soriano 2021, MG-30: the furthest predicted point from 50 origins"
  figures: []
quick_overrides: [model.units=40, task.train_steps=500, task.origins=3]
