# This is rule=synergistic with the bias subtracted, as in rule=ip_subtracted.
defaults:
  - synergistic
  - _self_

intrinsic:
  _target_: plastica.rules.subtracted_bias.SubtractedBiasIP
