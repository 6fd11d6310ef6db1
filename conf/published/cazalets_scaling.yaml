defaults:
  - source/cazalets2023@_here_
  - _self_

table: Tables II and III
ratios:
  title: HADSP's error over its control's, by the factor on each one's input weights
  note: Below 1, HADSP is better. The published column is the ratio of the paper's means.
  row_header: [series, horizon, published]
  columns:
    - label: HADSP 1, control 0.3 (the notebook)
      subject: {rule: hadsp_notebook, rule.rescale.input_factor: 1.0}
      than: {rule: random_notebook, rule.rescale.input_factor: 0.3}
    - label: both 1
      subject: {rule: hadsp_notebook, rule.rescale.input_factor: 1.0}
      than: {rule: random_notebook, rule.rescale.input_factor: 1.0}
    - label: both 0.3
      subject: {rule: hadsp_notebook, rule.rescale.input_factor: 0.3}
      than: {rule: random_notebook, rule.rescale.input_factor: 0.3}
    - label: HADSP 0.3, control 1
      subject: {rule: hadsp_notebook, rule.rescale.input_factor: 0.3}
      than: {rule: random_notebook, rule.rescale.input_factor: 1.0}
  rows:
    - {label: [MG-17, 1, "2.80"], task: mg17, metric: nrmse_h1}
    - {label: [MG-17, 30, "1.10"], task: mg17, metric: nrmse_h30}
    - {label: [MG-17, 100, "1.09"], task: mg17, metric: nrmse_h100}
    - {label: [MG-30, 1, "1.40"], task: mg30, metric: nrmse_h1}
    - {label: [MG-30, 10, "1.06"], task: mg30, metric: nrmse_h10}
    - {label: [MG-30, 30, "1.02"], task: mg30, metric: nrmse_h30}
    - {label: [MG-17 bands, 1, "0.55"], task: mg17_band, metric: nrmse_h1}
    - {label: [MG-17 bands, 30, "0.96"], task: mg17_band, metric: nrmse_h30}
    - {label: [MG-17 bands, 100, "0.94"], task: mg17_band, metric: nrmse_h100}
    - {label: [MG-30 bands, 1, "0.92"], task: mg30_band, metric: nrmse_h1}
    - {label: [MG-30 bands, 10, "0.88"], task: mg30_band, metric: nrmse_h10}
    - {label: [MG-30 bands, 30, "1.00"], task: mg30_band, metric: nrmse_h30}
