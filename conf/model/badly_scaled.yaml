# The radius lies between 0.1 and 5, and the input scaling between 0.01 and 10. Neither is searched.
_target_: plastica.models.BadlyScaled
units: 300
density: 0.1
spectral_radius: 0.707
radius_spread: 7.07
input_scaling: 0.316
input_spread: 31.6
constant_input: 1.0
bias_scaling: 0.2
leak: 1.0
activation: tanh
noise: ${default:} # in each neuron, while the readout is fitted
_search_:
  bias_scaling: {low: 1.0e-3, high: 2.0, log: true, final: [low]}
  leak: {low: 0.1, high: 1.0}
