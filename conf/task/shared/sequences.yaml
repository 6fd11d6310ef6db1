# @package task
test_path: null
sequence: null # in a table of many sequences, the column that tells them apart
speaker: ${default:} # and the column that says who each is from
test_speakers: ${default:}
sample: ${default:} # train on at most this many sequences
sample_weight: ${default:} # the column that says how much each step or sequence counts in training
pooling: scales # or mean, or last
scaling: ${default:} # unit_range, well_covered or robust
shift_inputs: ${default:} # an excitatory network reads inputs that go below zero as 0 to 1
