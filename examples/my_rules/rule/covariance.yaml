_target_: covariance.Covariance
learning_rate: ${default:}
averaging_rate: ${default:}
epochs: ${default:}
