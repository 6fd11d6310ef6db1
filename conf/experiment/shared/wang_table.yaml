# @package _global_
# The eight rows of Tables 2 to 5.
cases:
  - model=sigmoid ${protocol.synergistic}
  - model=sigmoid ${protocol.synaptic}
  - model=sigmoid ${protocol.intrinsic}
  - model=growing rule=none
  - model=sigmoid rule=none readout=polynomial readout.alpha=0.0
  - model=leaky rule=none
  - model=gru rule=none
  - model=sigmoid rule=none readout=pinv
