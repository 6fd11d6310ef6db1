_target_: plastica.rules.GaussianIP
_model_: esn
learning_rate: ${default:}
epochs: ${default:}
mean: ${default:}
std: ${default:}
_search_:
  learning_rate: {low: 1.0e-8, high: 1.0e-3, log: true}
  std: {low: 0.05, high: 0.7, log: true}
