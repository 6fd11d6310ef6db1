_target_: plastica.readouts.RLS
alpha: ${default:}
forgetting: ${default:}
keep_learning: ${default:} # through the test span, predicting first and learning after
label_every: ${default:} # there it learns from one step in so many
input_degree: ${default:}
squares: ${default:}
_search_:
  alpha: {low: 1.0e-14, high: 10.0, log: true, final: [low]}
  forgetting: {low: 0.995, high: 1.0}
