stages:
  ablation:
    cmd: plastica --config-dir conf experiment=ablation
    deps:
      - conf
      - self_tuning.py
    outs:
      - outputs/ablation:
          cache: false
          persist: true # so that only the trials that a change concerns are run again
