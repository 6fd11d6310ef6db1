# The control of that notebook. It is not matched: its input weights alone are scaled by 0.3.
defaults:
  - hadsp_notebook
  - _self_

grow:
  _target_: plastica.rules.HADSPControl
rescale:
  input_factor: 0.3
