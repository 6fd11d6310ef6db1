defaults:
  - classify
  - _self_

_target_: plastica.tasks.PublicClassify
dataset: japanese_vowels
path: null # null: the copy that `plastica fetch japanese_vowels` made, or the one in PLASTICA_DATA
linear_lags: 5
