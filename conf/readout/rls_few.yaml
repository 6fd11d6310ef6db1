# RLS that is given one label in twenty while it is tested. It forgets only when it learns.
defaults:
  - rls
  - _self_

label_every: 20
_search_:
  alpha: {low: 1.0e-8, high: 1000.0}
  forgetting: {low: 0.98, high: 1.0}
