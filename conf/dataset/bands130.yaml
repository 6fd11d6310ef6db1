# The 130 bands of Cazalets and Dambre (2023), in cycles per sample. 113 of them are distinct.
_target_: plastica.data.FilterBank
low_edges: # [edge] or [first, last, step]
  - [0.00001]
  - [0.04]
  - [0.015, 0.075, 0.02]
  - [0.001, 0.100, 0.001]
  - [0.050, 0.150, 0.005]
  - [0.15, 0.35, 0.1]
narrow_up_to: 0.05
narrow_width: 0.01
wide_width: 0.1
order: 2
first_band_gain: 0.2
