# @package scenario
start: ${default:} # as a share of the test span
end: ${default:} # of the ramp
ramp: ${default:} # false makes the whole change at the start
stairs: ${default:}
scored_from: ${default:} # null: the start
