_target_: plastica.models.AllChannels
scaling: 1.0
constant: 1.0
_search_:
  scaling: {low: 0.01, high: 3.0, log: true}
