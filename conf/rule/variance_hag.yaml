defaults:
  - hadsp
  - _self_

_target_: plastica.rules.VarianceHAG
saturation: ${default:}
saturation_factor: ${default:}
_search_: # of the standard deviation
  target_rate: {low: 0.005, high: 0.5, log: true}
  band_width: {low: 0.002, high: 0.2, log: true}
