_target_: plastica.spiking.HSS
_model_: izhikevich
