_target_: plastica.readouts.LMS
learning_rate: ${default:}
normalised: ${default:}
keep_learning: ${default:} # through the test span, predicting first and learning after
label_every: ${default:} # there it learns from one step in so many
input_degree: ${default:}
squares: ${default:}
_search_:
  learning_rate: {low: 1.0e-3, high: 1.9, log: true}
