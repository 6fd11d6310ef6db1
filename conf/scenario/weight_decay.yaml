defaults:
  - shared/timing
  - _self_

_target_: plastica.evaluation.scenarios.WeightDecay
size: ${default:}
