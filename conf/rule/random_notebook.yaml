# This is the control in the notebook of HADSP's authors. It is not a matched control, because its
# input weights are scaled by 0.3 and those of hadsp_notebook are not.
defaults:
  - hadsp_notebook
  - _self_

_control_of_: hadsp_notebook
_matched_: false
grow:
  _target_: plastica.rules.HADSPControl
rescale:
  input_factor: 0.3
