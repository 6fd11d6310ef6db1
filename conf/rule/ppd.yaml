_target_: plastica.spiking.PPD
