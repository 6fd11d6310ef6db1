_target_: plastica.spiking.STDP
