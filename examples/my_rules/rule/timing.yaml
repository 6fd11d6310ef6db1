_target_: timing.Timing
_model_: esn
learning_rate: ${default:}
decay: ${default:}
total: ${default:}
epochs: ${default:}
_search_:
  learning_rate: {low: 1.0e-6, high: 1.0e-2, log: true}
  total: {low: 0.5, high: 4.0}
