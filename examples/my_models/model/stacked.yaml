_target_: stacked.Stacked
units: ${default:}
coupling: ${default:}
_search_:
  coupling: {low: 0.01, high: 1.0, log: true}
