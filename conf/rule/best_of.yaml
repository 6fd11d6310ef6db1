_target_: plastica.rules.BestOf
_model_: esn
networks: ${default:}
