_target_: plastica.io.file_model.FileModel
path: ???
transpose: ${default:} # false: columns are the sources, and an edge runs from its first neuron
undirected: ${default:}
input_path: ${default:} # null draws the input weights
spectral_radius: ${default:} # null keeps the weights as they are
input_scaling: ${default:}
bias_scaling: ${default:}
leak: ${default:} # null: that of a saved Reservoir, or 1
activation: ${default:} # null: that of a saved Reservoir, or tanh
noise: ${default:} # in each neuron, while the readout is fitted

# How to read the files. null works it out.
layout: ${default:} # matrix or edges
columns: ${default:} # of an edge list: [SOURCE, TARGET, WEIGHT]
sheet: ${default:}
input_sheet: ${default:}
encoding: ${default:}
delimiter: ${default:}
decimal: ${default:}
header: ${default:}
_search_:
  spectral_radius: {low: 0.3, high: 1.6}
  input_scaling: {low: 1.0e-4, high: 3.0, log: true}
  bias_scaling: {low: 1.0e-3, high: 2.0, log: true, final: [low]}
  leak: {low: 0.1, high: 1.0}
