_target_: fatigue.Fatigue
_model_: esn
rate: ${default:}
window: ${default:}
