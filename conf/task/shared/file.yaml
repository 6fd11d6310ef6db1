# @package task
_own_data_: true # so the model and the readout have other defaults
path: ???
inputs: null # null: every column of numbers that is not a time, the calendar or a row counter
test_fraction: 0.2 # auto: up to half of a short series, from rolling origins
washout: null # null: 100 steps, or a tenth of a short training span
linear_lags: 24 # past inputs that the linear baseline sees

# How to read the file. null works it out, and asks where that is not certain.
encoding: ${default:}
delimiter: ${default:}
decimal: ${default:}
header: ${default:}
sheet: ${default:}
missing: ${default:}
real: ${default:}
time: ${default:}
date_order: ${default:}
repeats: ${default:}
sort: ${default:}
layout: ${default:}
series: ${default:}

# For a folder of WAV files.
names: ${default:} # such as label_speaker_x, or speaker/label/x
sample_rate: ${default:}
mfccs: ${default:}
absolute_mfccs: ${default:}
frame_ms: ${default:}
hop_ms: ${default:}
