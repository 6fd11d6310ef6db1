_target_: plastica.models.LeakyCell
leak: 1.0
activation: tanh
_search_:
  leak: {low: 0.1, high: 1.0}
