defaults:
  - mg30
  - /dataset@bands: bands130
  - _self_
