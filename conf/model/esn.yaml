# The signed echo state network of Morales, Mirasso and Soriano (2021).
_target_: plastica.models.Signed
units: 300
density: 0.1
spectral_radius: 0.95
input_scaling: 1.0
constant_input: 1.0
leak: 1.0
activation: tanh
