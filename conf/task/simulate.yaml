defaults:
  - shared/file
  - _self_

_target_: plastica.tasks.Simulate
_chooses_: [leak, spectral_radius, input_scaling, bias_scaling] # of the model; see the key choose
_ranges_: {leak: {low: 0.02, high: 1.0, log: true}} # for a search, as systems may be slow
target: null # the output column, or a list of them
test_path: ${default:} # separate test records; null holds out the end of each record
washout: null # first steps of a record that only set the state; null: 50, or a tenth of it
feedback: ${default:} # true, false, or auto to choose
lags: ${default:} # latest inputs and fed-back outputs that the readout sees
feedback_scaling: ${default:}
saturation: ${default:} # hold an output within a floor or ceiling at which it sticks in training
candidates: ${default:} # settings that are tried in choosing
linear_lags: 40 # the most lags of the ARX baselines; 0 leaves them out
