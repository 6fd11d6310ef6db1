defaults:
  - shared/file
  - shared/sequences
  - _self_

_target_: plastica.tasks.Classify
target: null # null: the last column, or the labels of a file of sequences
split: time # or shuffled, where a test step's neighbours are trained on
calibrate: ${default:}
blend: ${default:} # for steps: blend with the linear model, as far as validation in time advises
