_target_: plastica.evaluation.remedies.SimulatedChanges
_model_: esn
_remedy_: true
draws: ${default:}
least: ${default:}
strength: ${default:}
_search_:
  least: {low: 0.0, high: 1.0}
  strength: {low: 0.1, high: 1.0}
