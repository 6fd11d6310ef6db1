_target_: plastica.rules.Sham
_model_: esn
first: ${default:}
second: ${default:}
third: ${default:}
_search_:
  first: {low: 0.0, high: 1.0}
  second: {low: 0.0, high: 1.0}
  third: {low: 0.0, high: 1.0}
