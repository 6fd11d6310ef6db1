# @package _global_
# Table 2 again, under each other way to read the learning rule. The rest stays as it is.
defaults:
  - nikitin_table2
  - _self_

cases:
  - model.clip_weights=false model.printed_sign=false model.only_at_spikes=false
  - model.clip_weights=true model.printed_sign=true model.only_at_spikes=false
  - model.clip_weights=true model.printed_sign=false model.only_at_spikes=true
report:
  title: "Nikitin, Lukyanova and Kunin 2021, Table 2 under three other readings of the learning rule"
  figures: []
quick_overrides: [task=correlated]
