# @package _global_
# Run with: plastica --config-dir conf experiment=ablation
defaults:
  # This tunes every job alike and adds the same network without a rule. It sets model.units=100,
  # and rule.epochs=5 for a rule whose config has that key.
  - compare
  - override /task: narma10
  - _self_

cases:
  - name=full rule=self_tuning
  - name=no_gain rule=self_tuning rule.gain_rate=0
  - name=no_bias rule=self_tuning rule.bias_rate=0

# These keep it to a minute. Without them, fixed networks join as rivals, and searches are added
# until the intervals are narrow.
trials: 10
tune:
  searches: 5
  budget: 120
rivals:
  fixed: []
tune_controls: false

out: outputs/ablation
report:
  reference: full # every other job is held against this one
  title: Which part of the rule matters?
  caption: Self-tuning neurons and their ablations on NARMA-10.
  label: tab:ablation
  names:
    full: Full rule
    no_gain: Without gains
    no_bias: Without biases
    none: Plain ESN
