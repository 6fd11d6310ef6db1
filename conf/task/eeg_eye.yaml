# Fourteen EEG channels tell at each step whether a person's eyes are open. The settings are those
# of Wang et al. (2021).
defaults:
  - classify
  - _self_

_target_: plastica.tasks.PublicClassify
dataset: eeg_eye
path: null # null: the copy that `plastica fetch eeg_eye` made, or the one in PLASTICA_DATA
linear_lags: 1
_own_data_: false # a task of Wang, Jin and Hao (2021)
calibrate: false
blend: false
shift_inputs: false
