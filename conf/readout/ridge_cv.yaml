_target_: plastica.readouts.RidgeCV
alphas: ${default:}
validation_fraction: ${default:}
input_degree: ${default:}
