defaults:
  - ip_exponential
  - _self_

_target_: plastica.rules.subtracted_bias.SubtractedBiasIP
