_target_: plastica.spiking.HSS
