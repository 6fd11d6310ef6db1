# ${default:} is the default in the class's signature. `plastica --cfg job` prints the values.
_target_: plastica.rules.HADSP
target_rate: ${default:} # rho
band_width: ${default:} # beta
increment: ${default:}
max_partners: ${default:} # gamma
window: ${default:}
averaged_steps: ${default:}
