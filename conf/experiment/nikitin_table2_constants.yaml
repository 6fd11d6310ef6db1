# @package _global_
# Table 2 again, moving each of the two fitted constants while the other stays.
defaults:
  - nikitin_table2
  - _self_

cases:
  - model.window=10,20,40,100 model.transfer_speed=0.5
  - model.window=20 model.transfer_speed=0.1,1.0
report:
  title: "Nikitin, Lukyanova and Kunin 2021, Table 2 against the two fitted constants"
  figures: [calibration]
  published:
    claims: []
quick_overrides: [rule=ppd, model.transfer_speed=0.5]
