_target_: self_tuning.SelfTuning
_model_: esn
gain_rate: ${default:} # the value in the class
bias_rate: ${default:}
target: ${default:}
_search_: # what is tuned, unless a case sets it
  gain_rate: {low: 1.0e-5, high: 1.0e-2, log: true}
  bias_rate: {low: 1.0e-5, high: 1.0e-2, log: true}
  target: {low: 0.05, high: 0.7, log: true}
