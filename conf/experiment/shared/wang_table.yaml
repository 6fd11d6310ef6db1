# @package _global_
# The eight rows of Tables 2 to 5.
protocol:
  readout: "" # more settings for every readout but PESN's, which has its own features
cases:
  - model=sigmoid ${protocol.synergistic} ${protocol.readout}
  - model=sigmoid ${protocol.synaptic} ${protocol.readout}
  - model=sigmoid ${protocol.intrinsic} ${protocol.readout}
  - model=growing rule=none ${protocol.readout}
  - model=sigmoid rule=none readout=polynomial readout.alpha=0.0
  - model=leaky rule=none ${protocol.readout}
  - model=gru rule=none ${protocol.readout}
  - model=sigmoid rule=none readout=pinv ${protocol.readout}
