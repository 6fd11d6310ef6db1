_target_: plastica.readouts.Ridge
alpha: ${default:}
input_degree: ${default:}
