# RLS for a stream that drifts, which learns from every label as soon as its horizon has passed.
defaults:
  - rls
  - _self_

_search_:
  alpha: {low: 1.0e-8, high: 1000.0}
  forgetting: {low: 0.99, high: 1.0}
