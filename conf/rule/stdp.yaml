_target_: plastica.spiking.STDP
_model_: izhikevich
