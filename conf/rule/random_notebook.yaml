# The matched control of hadsp_notebook.
defaults:
  - hadsp_notebook
  - _self_

grow:
  _target_: plastica.rules.HADSPControl
