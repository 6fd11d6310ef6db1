# Every third sample of Mackey-Glass with a delay of 17, under 1% of input noise. The test span is
# long enough for a slow drift.
defaults:
  - mg17
  - _self_

series: # the same equation, with time running three times as fast
  name: mg17_thirds
  delay: 5.666666666666667
  production: 0.6
  decay: 0.3
  substeps: 30
  length: 22110
horizons: [10]
standardise: true
input_noise: 0.01
train_steps: 5000
test_steps: 12000
