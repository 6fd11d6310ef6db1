_target_: plastica.tasks.EyeState
path: null # null: the copy that `plastica fetch eeg_eye` made, or the one in PLASTICA_DATA
split: time # or shuffled, where a test step's neighbours are trained on
test_fraction: 0.2
washout: 100
