defaults:
  - shared/timing
  - _self_

_target_: ageing.Ageing
size: ${default:}
