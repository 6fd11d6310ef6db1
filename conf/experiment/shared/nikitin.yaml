# @package _global_
defaults:
  - override /model: izhikevich
  - override /rule: stdp
  - _self_

trials: 100

hydra:
  sweeper:
    params:
      rule: stdp,hss,ffda,ppd,esn_control
