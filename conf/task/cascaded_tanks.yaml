# A pump fills a tank that drains into a second, and both can overflow (Schoukens and Noël, 2017).
# The input is the pump's voltage, and the output is that of the lower tank's level sensor.
defaults:
  - simulate
  - _self_

_target_: plastica.tasks.PublicSimulate
dataset: cascaded_tanks
path: null # null: the copy that `plastica fetch` made, or the one in PLASTICA_DATA
inputs: uEst
target: yEst
rows: [0, 1024]
test_inputs: uVal
test_target: yVal
test_rows: [0, 1024]
