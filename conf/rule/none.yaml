_target_: plastica.rules.NoPlasticity
