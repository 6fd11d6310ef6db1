# Cazalets and Dambre (2023). It starts without recurrent connections, for HADSP to grow them.
_target_: plastica.models.Excitatory
units: 260
density: 0.0
spectral_radius: 1.0 # applies when the density is above 0
input_scaling: 1.0
leak: 1.0
activation: tanh
_search_:
  input_scaling: {low: 0.01, high: 3.0, log: true}
  leak: {low: 0.1, high: 1.0}
