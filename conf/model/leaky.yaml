# LESN in Wang, Jin and Hao (2021), who do not give its leak.
defaults:
  - sigmoid
  - _self_

leak: 0.5
