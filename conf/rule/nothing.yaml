_target_: plastica.rules.Nothing
_model_: esn
