defaults:
  - mg17
  - /dataset@bands: bands130
  - _self_
