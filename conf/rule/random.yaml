# Random wiring with the connection count and spectral radius that HADSP reaches in the same trial.
defaults:
  - hadsp
  - _self_

_target_: plastica.rules.HADSPControl
