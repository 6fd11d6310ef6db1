_target_: plastica.spiking.Izhikevich
dendrites: 3
synapses: 6 # on each dendrite
a: 0.02
b: 0.23
c: -65.0
d: 2.0
peak: 20.0
initial_weight: 0.5
potentiation: 0.25
depression: 0.25
potentiation_time: 10.0
depression_time: 10.0
siss: false
siss_time: 10.0
ideal_weight: 0.5
returned_share: 0.2
clip_weights: ${default:}
# These four were picked by how near they come to the paper's Table 2.
printed_sign: ${default:}
only_at_spikes: ${default:}
window: 20
transfer_speed: 0.5
