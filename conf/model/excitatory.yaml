_target_: plastica.models.Excitatory
_unadapted_: excitatory_random # with no rule, nothing would connect it
units: 260
density: 0.0
spectral_radius: 1.0 # applies when the density is above 0
input_scaling: 1.0
input_density: ${default:}
bias_scaling: 0.1
leak: 1.0
activation: tanh
noise: ${default:} # in each neuron, while the readout is fitted
_search_:
  input_scaling: {low: 1.0e-4, high: 3.0, log: true}
  bias_scaling: {low: 1.0e-3, high: 2.0, log: true, final: [low]}
  leak: {low: 0.1, high: 1.0}
