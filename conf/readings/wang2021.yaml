# What the paper leaves open. experiment=wang_readings changes one setting at a time.
defaults:
  - /published/source@_here_: wang2021
  - _self_

experiments:
  wang_table2: ""
  wang_table3: ""
  wang_table4: ""
  wang_table5: task.split=shuffled model=sigmoid,growing,leaky trials=12 # its GRU is too slow

# Where a value changes how fast the radius grows, its epochs are from experiment=wang_epochs too.
settings:
  - name: solver
    main: SVD of the states
    evidence: Eq. 6 has no penalty, and this is its exact solution.
    others:
      - value: normal equations
        evidence: Eq. 6 is printed in that form, and MATLAB's pinv of it drops the weak directions.
        overrides: readout.normal_equations=true
  - name: epochs
    main: fitted to the published radius
    evidence: Section 4.3 gives all rules of a task the same number, and the tables give the radius that anti-Oja ends with.
    others:
      - value: a third as many
        evidence: The fit rests on our density and our scaling of the inputs.
        overrides:
          wang_table2: protocol.epochs=7
          wang_table3: protocol.epochs=33
          wang_table4: protocol.epochs=2
          wang_table5: protocol.epochs=3
      - value: four times as many
        evidence: The same holds in this direction.
        overrides:
          wang_table2: protocol.epochs=88
          wang_table3: protocol.epochs=400
          wang_table4: protocol.epochs=20
          wang_table5: protocol.epochs=36
  - name: density
    main: 10%
    evidence: The paper says only that the reservoir is sparse. This is a common value.
    others:
      - value: 2%
        evidence: It is at the sparse end of common values.
        overrides:
          wang_table2: model.density=0.02 protocol.epochs=34
          wang_table4: model.density=0.02 protocol.epochs=7
      - value: 30%
        evidence: It is at the dense end of common values.
        overrides:
          wang_table2: model.density=0.3 protocol.epochs=8
          wang_table4: model.density=0.3 protocol.epochs=3
  - name: weights that learn
    main: those that exist
    evidence: Section 3 adjusts weights through the neurons that they connect. If zeros learn too, one epoch overshoots the published radius on Lorenz and EEG.
    others:
      - value: all
        evidence: Eq. 15 is written for every pair of neurons.
        overrides:
          wang_table2: rule.all_weights=true rule.synaptic.all_weights=true protocol.epochs=3
          wang_table3: rule.all_weights=true rule.synaptic.all_weights=true protocol.epochs=22
          wang_table4: rule.all_weights=true rule.synaptic.all_weights=true protocol.epochs=1
          wang_table5: rule.all_weights=true rule.synaptic.all_weights=true protocol.epochs=1
  - name: target mean
    main: "0.2"
    evidence: The paper gives none. An exponential target is meant for sparse activity.
    others:
      - value: "0.1"
        evidence: It is a sparser target.
        overrides: rule.mean=0.1 rule.intrinsic.mean=0.1
      - value: "0.5"
        evidence: It is the mean that the units start with.
        overrides: rule.mean=0.5 rule.intrinsic.mean=0.5
  - name: readout
    main: states only
    evidence: Eq. 3 has no input term.
    others:
      - value: states and inputs
        evidence: Many echo state networks do so.
        overrides:
          wang_table2: &sees_input protocol.readout="'readout.input_degree=1'"
          wang_table4: *sees_input
          wang_table5: *sees_input
  - name: NARMA target
    main: the next output, from the inputs
    evidence: Eq. 18 gives x(n+1) from the inputs up to u(n), and the paper calls it system identification.
    others:
      - value: the present output
        evidence: The paper does not say how inputs and targets are aligned.
        overrides: {wang_table2: task.horizon=0}
      - value: the next, from past outputs too
        evidence: The paper also calls it time series prediction.
        overrides: {wang_table2: "task.inputs=[0,1]"}
  - name: Henon horizon
    main: 10 steps
    evidence: Section 4.1.2 states it.
    others:
      - value: 1 step
        evidence: No network here beats the mean by much at 10 steps, so that may be a misprint.
        overrides: {wang_table3: task.horizon=1}
      - value: 4 steps
        evidence: It lies between the horizons that are far too easy and far too hard for the published errors.
        overrides: {wang_table3: task.horizon=4}
  - name: input size
    main: Lorenz unscaled, EEG by its quartiles
    evidence: The paper mentions no scaling of the data. The EEG's raw values, near 4,000, would saturate every unit.
    others:
      - value: a tenth of that
        evidence: Section 4.2.1 wants the units to work in their linear region.
        overrides:
          wang_table4: task.input_factor=0.1 protocol.epochs=6
          wang_table5: model.input_scaling=0.01
  - name: EEG split
    main: single steps at random
    evidence: The paper gives only the ratio 4 to 1. We picked this split because in time order no network comes near its accuracies.
    others:
      - value: the last fifth in time
        evidence: It is the only split on which a test step has no trained neighbours.
        overrides: {wang_table5: task.split=time}

effect: The synergistic rule's score over the plain network's
effects:
  - label: NARMA-10 error
    subject: {task: narma10, metric: nrmse, rule: synergistic}
    than: &plain {rule: none, model: sigmoid, readout: pinv}
    published: 0.297
  - label: Henon error
    subject: {task: henon, metric: nrmse, rule: synergistic}
    than: *plain
    published: 0.105
  - label: Lorenz error
    subject: {task: lorenz, metric: nrmse, rule: synergistic}
    than: *plain
    published: 0.545
  - label: EEG accuracy
    subject: {task: eeg_eye, metric: accuracy, rule: synergistic}
    than: *plain
    published: 1.238

fixed:
  Eq. 12: The bias is added, as printed. experiment=wang_bias subtracts it, which is no reading of the text and so supports no claim.
  Eq. 6: The readout has an intercept. Directions at the level of rounding error are dropped.
  Data: All trials share one series and differ in their networks. Training pairs whose target lies in the test span are dropped.
  NARMA-10: An input that makes the system run away is drawn again, from the next stream of the same seed.
  EEG: Channels are centred on their training median, divided by the range between the quartiles, and clipped at five times that range. Figures use the random split.
  LESN: Its leak is 0.5.
  PESN: Powers of each input up to 3 join the readout's features.
  GESN: It has up to ten blocks, with singular values from 0.1 to 0.99. The size that does best on the last fifth of the training span is kept.
  GRU: It takes 200 Adam steps with early stopping, and then gets the same least-squares readout. Its spectral radius is the trained one.
  Fig. 5: Each rule runs at a tenth of, at, and at ten times its rate in Table 1.
