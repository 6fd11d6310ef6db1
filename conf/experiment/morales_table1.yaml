# @package _global_
defaults:
  - shared/morales
  - /published@report.published: morales_table1
  - override /task: mg17_free
  - _self_

report:
  title: "Morales, Mirasso and Soriano 2021, Table 1: free-running prediction"
  figures: [scores]
protocol:
  mg30: task=mg30_free model.units=600
  mg30_rate: 1.0e-7
  mg30_epochs: # from experiment=morales_epochs
    anti_oja: 20
    anti_hebbian: 30
    ip: 400
    synaptic: 20
    intrinsic: 60
  mg30_single: ${.mg30} rule.learning_rate=${.mg30_rate}
cases:
  - task=mg17_free rule=none
  - task=mg17_free ${protocol.anti_oja}
  - task=mg17_free ${protocol.anti_hebbian}
  - task=mg17_free rule=ip
  - task=mg17_free rule=anti_hebbian_ip ${protocol.combined}
  - ${protocol.mg30} rule=none
  - ${protocol.mg30_single} ${protocol.anti_oja} rule.epochs=${protocol.mg30_epochs.anti_oja}
  - ${protocol.mg30_single} ${protocol.anti_hebbian} rule.epochs=${protocol.mg30_epochs.anti_hebbian}
  - ${protocol.mg30_single} rule=ip rule.epochs=${protocol.mg30_epochs.ip}
  - >-
    ${protocol.mg30} rule=anti_hebbian_ip rule.synaptic.all_weights=${protocol.all_weights}
    rule.synaptic.learning_rate=${protocol.mg30_rate}
    rule.synaptic.epochs=${protocol.mg30_epochs.synaptic}
    rule.intrinsic.learning_rate=${protocol.mg30_rate}
    rule.intrinsic.epochs=${protocol.mg30_epochs.intrinsic}
