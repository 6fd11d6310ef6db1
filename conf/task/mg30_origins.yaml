# This is mg30_free on one training span, with the same 50 origins in every trial.
defaults:
  - mg30_free
  - _self_

_target_: plastica.tasks.origins.FreeRunsFromOrigins
random_start: false
origins: 50
spacing: 100
