_target_: plastica.spiking.FFDA
_model_: izhikevich
