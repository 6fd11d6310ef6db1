# What the paper leaves open. experiment=nikitin_readings changes one setting at a time.
defaults:
  - /published/source@_here_: nikitin2021
  - _self_

experiments: # Table 2 and Figs. 9 and 10 share their jobs, and have the paper's 100 trials
  nikitin_table2: trials=100
  nikitin_fig7: model.siss=true rule=hss,ffda,ppd,esn_control
  nikitin_fig8: ""
  nikitin_fig9: rule=stdp,hss,ppd trials=100
  nikitin_fig10: rule=stdp,hss,ppd trials=100

settings:
  - name: largest weight
    main: clipped at 1
    evidence: Eq. 1 calls w_max the largest possible weight, and Appendix A.2 the end of the admissible ones.
    others:
      - value: not clipped
        evidence: Only STDP's soft bound (Eq. 36) enforces it. Eqs. 3 and 5 scale the weights with no bound.
        overrides: model.clip_weights=false
  - name: sign of STDP
    main: an input before the spike potentiates
    evidence: It is the sign of the rule that the paper cites, and it comes nearer to Table 2.
    others:
      - value: as printed
        evidence: Eq. 35 potentiates where the input comes after the spike.
        overrides: model.printed_sign=true
  - name: pairing of spikes
    main: the latest pair acts on every step
    evidence: Algorithm 1 updates the weights on every step, and this comes nearer to Table 2.
    others:
      - value: only at a spike
        evidence: It is the usual way to simulate STDP.
        overrides: model.only_at_spikes=true
  - name: rate window
    main: 20 steps
    evidence: The paper gives none. This one was fitted to its Table 2.
    others:
      - {value: 10 steps, evidence: It is half of the fitted value., overrides: model.window=10}
      - {value: 40 steps, evidence: It is twice the fitted value., overrides: model.window=40}
      - value: 100 steps
        evidence: It is the longest that still resolves episodes of 300 steps.
        overrides: model.window=100
  - name: transfer speed
    main: "0.5"
    evidence: The paper gives none. This one was fitted to its Table 2.
    others:
      - value: "0.1"
        evidence: It is a fifth of the fitted value.
        overrides: model.transfer_speed=0.1
      - value: "1"
        evidence: It is the largest possible, and meets a dendrite's demand at once.
        overrides: model.transfer_speed=1.0
  - name: initial weights
    main: "0.5"
    evidence: The paper calibrates its input current at mid weights, and SISS pulls towards 0.5.
    others:
      - value: "0.2"
        evidence: Section 4.1 has the weights grow at first, and gives no starting value.
        overrides: model.initial_weight=0.2

effect: PPD's separation of the weights over that of its rival
effects:
  - label: correlated, vs HSS
    subject: {task: correlated, rule: ppd, metric: weight_divergence_correlated}
    than: {rule: hss}
    published: 2.42
  - label: frequent, vs HSS
    subject: {task: correlated, rule: ppd, metric: weight_divergence_frequent}
    than: {rule: hss}
    published: 1.77
  - label: high target, vs HSS
    subject: {task: changing_target, rule: ppd, metric: weight_divergence_low_input_high_target}
    than: {rule: hss}
    published: 1.21
  - label: bursts with SISS, vs FFDA
    subject: {task: dendritic_bursts, rule: ppd, metric: weight_divergence}
    than: {rule: ffda}

fixed:
  Eq. 23: We take one Euler step of size 1 from the old v and u, starting at v = −65 and u = b v. A spike resets in the same step. Pools start at 0.
  Eq. 35: Only the latest spike on each side counts, and two spikes in the same step potentiate.
  Eqs. 9 to 15: A pool pays for its weights' increases, regains a fifth of their decreases, and is refilled towards the largest growth wanted within the window.
  Eqs. 18 to 21: They are replaced by Eq. 22's interpolation between two look-aheads on the same guessed input, one with empty pools and one with full ones.
  The ESN: It sees the pools, the weights and the rate, and learns linear action values by normalised LMS at 0.1.
  Correlation: A synapse copies the mask with probability 0.9, so two of them correlate by 0.81. In Fig. 9 the frequent input is not correlated, and in Fig. 10 it is. Both run without SISS.
  Table 2: Its row labels seem swapped, so cells are assigned by the prose.
  Divergence: It is taken in each trial, so that it has a spread. The paper takes it of the trial average, which is smaller where the sign varies. That is the mean of the signed metric weight_gap.
