_target_: plastica.rules.Gradient
_model_: esn
rounds: ${default:}
least_penalty: ${default:}
least_drive: ${default:}
