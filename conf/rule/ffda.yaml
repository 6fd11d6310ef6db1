_target_: plastica.spiking.FFDA
