_target_: scaling.SynapticScaling
target_std: ${default:}
rate: ${default:}
epochs: ${default:}
_search_: # optional: the ranges that tune=optuna tries
  target_std: {low: 0.05, high: 0.6}
