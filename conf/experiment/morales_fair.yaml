# @package _global_
defaults:
  - shared/fair
  - /published@report.published: morales_fair
  - override /task: mg17_free
  - _self_

# One epoch of each rule stands for the 4 and 12 of Table 1, which would cost eight times as much.
# The ranges of the learning rates make up for that: each has Table 1's total near its middle.
common:
  - rule.synaptic.all_weights=true
  - rule.synaptic.epochs=1
  - rule.intrinsic.epochs=1
  - rule.synaptic._search_.learning_rate.low=1e-7
  - rule.intrinsic._search_.learning_rate.low=1e-6
report:
  title: "Morales, Mirasso and Soriano 2021: does the combination help on MG-17, when both networks are tuned?"

hydra:
  sweeper:
    params:
      rule: anti_hebbian_ip
