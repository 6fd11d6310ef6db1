defaults:
  - classify
  - _self_

_target_: plastica.tasks.PublicClassify
dataset: eeg_eye
path: null # null: the copy that `plastica fetch eeg_eye` made, or the one in PLASTICA_DATA
linear_lags: 1
