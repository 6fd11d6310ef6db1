_target_: plastica.rules.Homeostasis
_model_: esn
bias_rate: ${default:}
gain_rate: ${default:}
calibration: ${default:}
epochs: ${default:}
_search_:
  bias_rate: {low: 1.0e-4, high: 1.0e-2, log: true}
  gain_rate: {low: 1.0e-6, high: 3.0e-3, log: true}
