defaults:
  - mg17_free
  - override /dataset@series: mg30
  - _self_

train_steps: 6000
test_steps: 100
