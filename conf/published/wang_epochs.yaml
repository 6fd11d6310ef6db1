defaults:
  - source/wang2021@_here_
  - _self_

table: Tables 2 to 5
calibration:
  title: The epochs after which anti-Oja is nearest to the published spectral radius
  note: The paper gives all its rules the same number of epochs on a task (Section 4.3).
  metric: spectral_radius
  row_header: [task, reading, published radius]
  rows:
    - label: [NARMA-10, main, 0.9081]
      aim: 0.9081
      jobs: {task: narma10, model.density: 0.1, rule.all_weights: false}
    - label: [NARMA-10, density 2%, 0.9081]
      aim: 0.9081
      jobs: {task: narma10, model.density: 0.02, rule.all_weights: false}
    - label: [NARMA-10, density 30%, 0.9081]
      aim: 0.9081
      jobs: {task: narma10, model.density: 0.3, rule.all_weights: false}
    - label: [NARMA-10, all weights learn, 0.9081]
      aim: 0.9081
      jobs: {task: narma10, model.density: 0.1, rule.all_weights: true}
    - label: [Henon, main, 0.8159]
      aim: 0.8159
      jobs: {task: henon, model.density: 0.1, rule.all_weights: false}
    - label: [Henon, all weights learn, 0.8159]
      aim: 0.8159
      jobs: {task: henon, model.density: 0.1, rule.all_weights: true}
    - label: [Lorenz, main, 0.8289]
      aim: 0.8289
      jobs: {task: lorenz, model.density: 0.1, rule.all_weights: false, task.input_factor: 1.0}
    - label: [Lorenz, density 2%, 0.8289]
      aim: 0.8289
      jobs: {task: lorenz, model.density: 0.02, rule.all_weights: false, task.input_factor: 1.0}
    - label: [Lorenz, density 30%, 0.8289]
      aim: 0.8289
      jobs: {task: lorenz, model.density: 0.3, rule.all_weights: false, task.input_factor: 1.0}
    - label: [Lorenz, all weights learn, 0.8289]
      aim: 0.8289
      jobs: {task: lorenz, model.density: 0.1, rule.all_weights: true, task.input_factor: 1.0}
    - label: [Lorenz, inputs divided by 10, 0.8289]
      aim: 0.8289
      jobs: {task: lorenz, model.density: 0.1, rule.all_weights: false, task.input_factor: 0.1}
    - label: [EEG, main, 0.9445]
      aim: 0.9445
      jobs: {task: eeg_eye, model.density: 0.1, rule.all_weights: false}
    - label: [EEG, all weights learn, 0.9445]
      aim: 0.9445
      jobs: {task: eeg_eye, model.density: 0.1, rule.all_weights: true}
