_target_: neighbours.Neighbours
count: ${default:}
_search_:
  count: {low: 1, high: 30}
