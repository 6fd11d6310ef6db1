# The series is that of Mackey and Glass (1977) with a delay of 17, which is mildly chaotic.
defaults:
  - /dataset@series: mg17
  - _self_

_target_: plastica.tasks.DirectPrediction
bands: null
horizons: [1, 30, 100]
adapt_steps: 5000
washout: 100
train_steps: 4000
test_steps: 300
random_start: false
linear_lags: 0
standardise: ${default:}
input_noise: ${default:}
