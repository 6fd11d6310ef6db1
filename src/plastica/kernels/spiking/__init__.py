"""The spiking neuron of Nikitin, Lukyanova and Kunin (2021). Equation numbers are theirs.

Weights and inputs are arrays of dendrites by synapses, and weights lie in [0, 1].
"""
