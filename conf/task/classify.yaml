defaults:
  - shared/file
  - _self_

_target_: plastica.tasks.Classify
target: null # null: the last column, or the labels of a file of sequences
test_path: null
sequence: null # in a table of many sequences, the column that tells them apart
pooling: mean
split: time # or shuffled, where a test step's neighbours are trained on
scaling: ${default:} # unit_range, well_covered or robust
