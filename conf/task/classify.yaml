defaults:
  - shared/file
  - shared/sequences
  - _self_

_target_: plastica.tasks.Classify
target: null # null: the last column, or the labels of a file of sequences
split: time # or shuffled, where a test step's neighbours are trained on
origins: ${default:} # for steps: times that the readout is fitted, as the test span goes on
refits: ${default:} # for steps: also fit without each eighth of the training steps
class_weight: ${default:} # balanced, or as in {fault: 20}
calibrate: ${default:}
blend: ${default:} # for steps: blend with the linear model, as far as validation in time advises
