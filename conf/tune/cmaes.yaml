# Search the ranges that the model, rule and readout list under _search_, on validation data.
method: cmaes # generations of eight candidates; the winner is their distribution's last mean
budget: 240 # candidates
repeats: 1 # networks that score each candidate
searches: 1 # several put the luck of the search into the intervals
from_plain: null # give a rule the plain network's winners; null does so for one that fits readouts
only: null # a list of keys, to search no others
space: {} # more ranges, as in '+tune.space.model.density={low:0.02,high:0.5}'
