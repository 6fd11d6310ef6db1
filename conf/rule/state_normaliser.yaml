_target_: plastica.evaluation.remedies.StateNormaliser
_model_: esn
_remedy_: true
mean_rate: ${default:}
variance_rate: ${default:}
_search_:
  mean_rate: {low: 1.0e-5, high: 3.0e-2, log: true, final: [low]}
  variance_rate: {low: 1.0e-6, high: 1.0e-2, log: true, final: [low]}
