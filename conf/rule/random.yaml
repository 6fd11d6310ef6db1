defaults:
  - hadsp
  - _self_

_target_: plastica.rules.HADSPControl
_control_of_: hadsp
