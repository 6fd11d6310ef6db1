# An electronic circuit that acts as a mass on a cubic spring (Wigren and Schoukens, 2013), in
# volts. The split is that of the package nonlinear_benchmarks.
defaults:
  - simulate
  - _self_

_target_: plastica.tasks.PublicSimulate
dataset: silverbox
path: null # null: the copy that `plastica fetch` made, or the one in PLASTICA_DATA
inputs: V1
target: V2
rows: [40650, 105712]
test_rows: [105712, 127400] # the second test is [100, 40575], or [100, 32100] within the range
