_target_: plastica.rules.ExtraNeurons
_model_: esn
units: ${default:}
