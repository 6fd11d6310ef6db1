# What the paper leaves open. experiment=cazalets_readings changes one setting at a time.
defaults:
  - /published/source@_here_: cazalets2023
  - _self_

experiments:
  cazalets_table2: ""
  cazalets_table3: ""

settings:
  - name: input scaling
    main: 1 for both networks
    evidence: Section IV-B draws the input weights of both networks from N(1, 0.5).
    others:
      - value: 0.3 for the control alone
        evidence: The authors' notebook, MG_benchmark.ipynb, multiplies only the control's by 0.3.
        overrides:
          cazalets_table2_notebook: &unequal rule.grow.averaged_steps=null rule.rescale.spectral_radius=null
          cazalets_table3_notebook: *unequal
      - value: 0.2 for both
        evidence: Section II-C keeps the input at a third of the target rate, and the series reaches 1.3.
        overrides: model.input_scaling=0.2
  - name: input connectivity
    main: every neuron has an input
    evidence: Section IV-B describes the input matrix twice, and the second sentence gives no connectivity. For Table III it is 1.
    others:
      - value: 0.5 in Table II
        evidence: The first of those sentences gives it.
        overrides: {cazalets_table2: model.input_density=0.5}
  - name: window mean
    main: over all 20 steps
    evidence: Eq. 3 averages over the whole period between changes.
    others:
      - value: over the last 5 steps
        evidence: The notebook does so.
        overrides: rule.averaged_steps=5
  - name: spectral radius
    main: as grown
    evidence: Section IV-B gives the control the radius that HADSP reaches.
    others:
      - value: set to 0.99
        evidence: The notebook rescales both networks after growth.
        overrides:
          cazalets_table2_notebook: &rescaled rule.grow.averaged_steps=null rule.rescale.input_factor=1.0
          cazalets_table3_notebook: *rescaled
  - name: protocol
    main: the paper's text
    evidence: The notebook is a single run, and is later than the paper's code.
    others:
      - value: the notebook's three changes together
        evidence: Its stored output has the same pattern as Tables II and III.
        overrides: {cazalets_table2_notebook: "", cazalets_table3_notebook: ""}
  - name: stretch of the series
    main: the same in every trial
    evidence: The paper does not give the stretch. The notebook uses a single one.
    others:
      - value: another in each trial
        evidence: The paper averages over trials without saying what differs between them.
        overrides: task.random_start=true
  - name: band edges
    main: cycles per sample
    evidence: The notebook's filters use a sampling rate of 1.
    others:
      - value: π rad per sample
        evidence: Section IV-B states that unit, which halves every frequency.
        overrides:
          cazalets_table3: >-
            task.bands.low_edges=[[0.000005],[0.02],[0.0075,0.0375,0.01],[0.0005,0.05,0.0005],[0.025,0.075,0.0025],[0.075,0.175,0.05]]
            task.bands.narrow_up_to=0.025 task.bands.narrow_width=0.005 task.bands.wide_width=0.05

effect: HADSP's error over its control's, on band-filtered input
effects:
  - label: MG-17, 1 ahead
    subject: {task: mg17_band, metric: nrmse_h1, rule: [hadsp, hadsp_notebook]}
    than: &control {rule: [random, random_notebook]}
    published: 0.55
  - label: MG-17, 100 ahead
    subject: {task: mg17_band, metric: nrmse_h100, rule: [hadsp, hadsp_notebook]}
    than: *control
    published: 0.94
  - label: MG-30, 1 ahead
    subject: {task: mg30_band, metric: nrmse_h1, rule: [hadsp, hadsp_notebook]}
    than: *control
    published: 0.92
  - label: MG-30, 10 ahead
    subject: {task: mg30_band, metric: nrmse_h10, rule: [hadsp, hadsp_notebook]}
    than: *control
    published: 0.88

fixed:
  Eq. 1: The bias goes inside the tanh, as in the authors' code. The paper prints it outside.
  Eq. 3: A neuron at or below ρ − β gains an input, and one at or above ρ + β loses one. The prose has the sign reversed.
  Partners: A new partner is drawn uniformly from the other neurons that need an input. A neuron with γ partners strengthens one of them, as in the authors' code.
  Input weights: Each neuron reads one channel through one N(1, 0.5) weight. The scaling is 0.1 outside Tables II and III.
  The control: It has uniform weights at random places, with the connection count and spectral radius of the same trial's HADSP network. It shares that network's input weights and biases. The notebook draws new ones from the same distributions, which only adds noise to the comparison.
  The bands: They are causal second-order Butterworth filters, as in the authors' code.
  Tables II and III: The network grows from an empty matrix for 5,000 steps. Then come 100 steps of washout, 4,000 of training, and direct prediction from true inputs.
  Table I: We use 100 neurons at 10% density and spectral radius 1, as in the authors' HADSP_analysis.ipynb, and one Poisson(1) input divided by its maximum. Two cells are printed as 1, so their rounding allows 0.5.
  Settling: A run has settled if fewer than 1% of its neurons change per window over its last fifth.
  Regimes: A run that has not settled is unstable. Any other is named after the larger of its additions and prunings, and is mixed if the smaller is at least a tenth of that.
  Capacity search: We use 100 neurons and a million steps. The 2,833 targets are all products of Legendre polynomials of degree 1 to 7 whose delays are below 100, 24, 15, 10, 8, 5 and 3.
  Capacity threshold: It is twice the chi-squared level that chance passes for any target in one search of a thousand. The chance level is then subtracted. State directions below 1e-10 of the largest are dropped.
  Hebbian scenario: Each phase has 10,000 steps.
  extra drive: The paper calls it slight and gives no number. We sweep it, and test the claim at 1.0, where an assembly forms.
