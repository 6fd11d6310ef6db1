# What the paper leaves open. experiment=morales_readings changes one setting at a time.
defaults:
  - /published/source@_here_: morales2021
  - _self_

experiments:
  morales_table1: >- # MG-30 in a tenth of the epochs, at ten times the rate
    protocol.mg30_rate=1e-6 protocol.mg30_epochs.anti_oja=2 protocol.mg30_epochs.anti_hebbian=3
    protocol.mg30_epochs.ip=40 protocol.mg30_epochs.synaptic=2 protocol.mg30_epochs.intrinsic=6
  morales_fig2: rule=anti_hebbian probe.every=0
  morales_orders: ""

settings:
  - name: weights that learn
    main: all
    evidence: Section 3.1 has 10% of the weights above zero "initially", and Section 2.2 updates all weights at each step.
    others:
      - value: those that exist
        evidence: Sparse reservoirs usually keep their zeros.
        overrides: protocol.all_weights=false
  - name: epochs not given
    main: chosen on separate trials
    evidence: Section 3.2 trains each model for its own best number of epochs, and gives none for the combination or for MG-30.
    others:
      - value: those of the single rules on MG-17
        evidence: They are the only counts that the paper prints. For MG-30, 8 is rounded to 10.
        overrides:
          morales_table1: >-
            protocol.synaptic_epochs=8 protocol.intrinsic_epochs=100
            protocol.mg30_epochs.anti_oja=1 protocol.mg30_epochs.anti_hebbian=1
            protocol.mg30_epochs.ip=10 protocol.mg30_epochs.synaptic=1
            protocol.mg30_epochs.intrinsic=10
      - value: 2 + 46 for the combination
        evidence: It was a close second on the separate trials, and Tables 2 and 3 print the same values for the combination as for IP, which suggests many IP epochs.
        overrides:
          morales_table1: &long_ip task=mg17_free protocol.synaptic_epochs=2 protocol.intrinsic_epochs=46
          morales_orders: *long_ip
  - name: IP's σ of 0.5
    main: a standard deviation
    evidence: Eq. 10 uses it so.
    others:
      - value: a variance
        evidence: Section 3.1 calls it that once.
        overrides:
          morales_table1: task=mg17_free rule.std=0.7071 rule.intrinsic.std=0.7071
  - name: washout
    main: 100 steps
    evidence: It is the usual practice, and keeps the start from the zero state out of the fit.
    others:
      - value: none
        evidence: Appendix A keeps all states for the fit.
        overrides: task.washout=0
  - name: penalty
    main: on the sum of squared errors
    evidence: Eq. 5 adds β to the Gram matrix as it is.
    others:
      - value: on their mean
        evidence: Eq. 4 divides the errors by T, which makes the penalty 4,000 times as strong on MG-17.
        overrides:
          morales_table1: task=mg17_free readout.alpha=4e-4

effect: Ratio of the RMSE in a free run
effects:
  - label: "MG-17: both / plain"
    subject: {task: mg17_free, metric: rmse, rule: anti_hebbian_ip}
    than: {rule: none}
    published: 0.06
  - label: "MG-17: both / IP"
    subject: {task: mg17_free, metric: rmse, rule: anti_hebbian_ip}
    than: {rule: ip}
    published: 0.75
  - label: "MG-30: both / plain"
    subject: {task: mg30_free, metric: rmse, rule: anti_hebbian_ip}
    than: {rule: none}
    published: 0.011
  - label: "MG-30: both / IP"
    subject: {task: mg30_free, metric: rmse, rule: anti_hebbian_ip}
    than: {rule: ip}
    published: 0.61

fixed:
  Eqs. 8 and 17: Both are misprinted. Anti-Oja is dw = −η y (x − y w), as at the head of Appendix B.
  Epochs: Each starts from the zero state. The memory task uses the counts of MG-17.
  MG-30: Table 1 uses the paper's learning rate. To save time, the search for epochs and the study of readings use ten times that rate for a tenth of the epochs.
  IP: The constant input lies inside the gain, as in Eq. 9.
  The combination: All anti-Hebbian epochs come first, then all IP epochs. The other two orders use the same counts, which were chosen for this one. When the rules act in the same step, IP goes on alone after the anti-Hebbian rule stops.
  Data: Each trial takes its own stretch of a 20,000-step series, scaled to [0, 1] on its training span. Errors are in the series' own units.
  The readout: It follows Eq. 5 on the input and the states, with an unpenalised intercept.
  Blow-ups: A free run that leaves the training range by ten times its width has diverged. It is counted, and ranks worst in the tests of claims.
  Table 2: The readout sees the states only. Its claims are tested on fresh input.
  scoring on the training input: The paper does not say on which input it scores Table 2. We count this one because it matches, and show fresh input beside it.
  Table 3: The input range is cut into 50 strips. A neuron's area is the sum of each strip's width times the range of its activity about a fitted line.
  Fig. 5: Histograms are averaged over trials.
