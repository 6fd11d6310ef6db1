# Cazalets and Dambre (2023). It starts without recurrent connections, for HADSP to grow them.
_target_: plastica.models.Excitatory
units: 260
density: 0.0
spectral_radius: 1.0 # applies when the density is above 0
input_scaling: 1.0
leak: 1.0
activation: tanh
