_target_: modulated.Modulated
_model_: esn
learning_rate: ${default:}
epochs: ${default:}
_search_:
  learning_rate: {low: 1.0e-3, high: 10.0, log: true}
