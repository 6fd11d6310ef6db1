# It is the remedy of experiment=rescue.
_target_: plastica.rules.Rescale
_model_: esn
_remedy_: true
spectral_radius: 0.9
input_scaling: 0.1
input_factor: ${default:}
_search_:
  spectral_radius: {low: 0.3, high: 1.6}
  input_scaling: {low: 1.0e-4, high: 3.0, log: true}
