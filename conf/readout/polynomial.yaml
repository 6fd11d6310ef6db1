# PESN in Wang, Jin and Hao (2021): powers of each input join the states.
defaults:
  - ridge
  - _self_

input_degree: 3
