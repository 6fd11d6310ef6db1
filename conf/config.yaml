# In the files of each group, ${default:} stands for the default in the class's signature.
# `plastica --cfg job` prints the values.
defaults:
  - _self_
  - model: excitatory
  - rule: hadsp
  - readout: ridge
  - task: mg17_band
  - scenario: none
  - tune: none
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

name: null # what the report calls this job, in place of its rule
adapt_on: null # another task, on which the rule adapts before the task scores the network
trials: 10
seed: 0
stays_on: false # the rule goes on acting while the readout is fitted and tested
choose: null # the model's keys that task=simulate picks; null: all that you neither set nor tune
out: outputs/${now:%Y-%m-%d_%H-%M-%S_%f}
cache: datasets # where generated datasets are kept; null keeps none
reuse: null # a folder in which runs share trials and adapted reservoirs
save_model: false # write each trial's trained model to models/ in out
save_network: false # write each trial's adapted network to networks/ in out
workers: 1 # processes that share the trials, or "all" for one on each core
quick: false # a small pass through an experiment, which reproduces nothing
sham: false # add rule=sham, which has no effect, to see what a comparison makes of one

probe: # more that a trial can measure
  _target_: plastica.tasks.base.Probe
  every: ${default:} # score every this many epochs too; 0 draws no curves
  control: ${default:} # also score the network with the rule's changes dealt out at random
  training_score: ${default:}
  timed: ${default:}
  diagnostics: ${default:} # the dynamics before and after adapting
  drift: ${default:} # the error over time, and what a rule that stays on costs without the scenario

tracking:
  enabled: true
  uri: null # null: MLFLOW_TRACKING_URI, else mlflow.db in the working folder
  log_models: false # also log saved models as MLflow pyfuncs

report:
  enabled: true
  title: null
  figures: null # null: those of the task
  published: null
  leaderboard: false # rank the rules over all tasks
  effects: false # lead with each rule against each of its references, and say how to save the best
  reference: null # the job that all others are held against, as in ip or 'ip rule.std=0.1'
  margin: 0.1 # an error ratio within this share of 1 counts as the same
  names: null # what to call rules, models, tasks, metrics and keys, as in {ip: Intrinsic plasticity}
  caption: null # of tables/results.tex
  label: null # likewise; null is tab:results

# Experiments set these.
protocol: {} # values that several cases share
cases: [] # sweeps to run side by side, where a full grid would have jobs without meaning
quick_overrides: [task.candidates=16]
common: [] # overrides for every job that has the key
by_task: {} # more overrides for the jobs of some tasks
rivals: null # networks without plasticity to run beside the rules, as in experiment/compare.yaml
stopping: null # add searches until the intervals are narrow, as in experiment/compare.yaml
tune_controls: false # tune the matched control of each rule that beats its plain network
readings: null # a paper's open settings, to vary one at a time in other experiments

hydra:
  output_subdir: null # run.json holds each job's config
  sweep:
    dir: ${out}
    subdir: jobs
