# The signed echo state network of Morales, Mirasso and Soriano (2021).
_target_: plastica.models.Signed
units: 300
density: 0.1
spectral_radius: 0.95
input_scaling: 1.0
constant_input: 1.0
leak: 1.0
activation: tanh
_search_:
  spectral_radius: {low: 0.3, high: 1.6}
  input_scaling: {low: 0.01, high: 3.0, log: true}
  leak: {low: 0.1, high: 1.0}
