_target_: plastica.spiking.PPD
_model_: izhikevich
