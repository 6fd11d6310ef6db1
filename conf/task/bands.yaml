defaults:
  - /dataset@series: mg17
  - /dataset@bands: bands130
  - _self_

_target_: plastica.tasks.BandExamples
shown: [0, 6, 20, 40, 70, 127]
start: 5000
steps: 600
window: 20
