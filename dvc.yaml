# Written by `python pipelines/write_dvc.py` from the files in conf/. Do not edit.
stages:
  shared_code:
    cmd: python pipelines/shared_code.py a7bc69802a4d
    deps: [src/plastica, conf, params.yaml]
    outs:
    - results/code: {cache: false}
  henon:
    cmd: python pipelines/dataset.py henon
    deps: [results/code/henon.txt]
    params:
    - {conf/dataset/henon.yaml: null}
    outs: [datasets/henon.npz]
  lorenz:
    cmd: python pipelines/dataset.py lorenz
    deps: [results/code/lorenz.txt]
    params:
    - {conf/dataset/lorenz.yaml: null}
    outs: [datasets/lorenz.npz]
  mg17:
    cmd: python pipelines/dataset.py mg17
    deps: [results/code/mg17.txt]
    params:
    - {conf/dataset/mg17.yaml: null}
    outs: [datasets/mg17.npz]
  mg17_band:
    cmd: python pipelines/dataset.py mg17_band
    deps: [results/code/mg17_band.txt, datasets/mg17.npz]
    params:
    - {conf/dataset/bands130.yaml: null}
    outs: [datasets/mg17_band.npz]
  mg30:
    cmd: python pipelines/dataset.py mg30
    deps: [results/code/mg30.txt]
    params:
    - {conf/dataset/mg30.yaml: null}
    outs: [datasets/mg30.npz]
  mg30_band:
    cmd: python pipelines/dataset.py mg30_band
    deps: [results/code/mg30_band.txt, datasets/mg30.npz]
    params:
    - {conf/dataset/bands130.yaml: null}
    outs: [datasets/mg30_band.npz]
  narma10:
    cmd: python pipelines/dataset.py narma10
    deps: [results/code/narma10.txt]
    params:
    - {conf/dataset/narma10.yaml: null}
    outs: [datasets/narma10.npz]
  simulate_cazalets_fair:
    cmd: python pipelines/simulate.py cazalets_fair
    deps: [conf/config.yaml, conf/experiment/cazalets_fair.yaml, conf/experiment/compare.yaml,
      conf/experiment/shared/fair.yaml, conf/model/excitatory.yaml, conf/model/excitatory_random.yaml,
      conf/published/cazalets_fair.yaml, conf/published/source/cazalets2023.yaml, conf/readout/ridge.yaml,
      conf/rule/hadsp.yaml, conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/mg17.yaml,
      conf/task/mg17_band.yaml, conf/tune/cmaes.yaml, datasets/mg17.npz, datasets/mg17_band.npz,
      results/code/simulate_cazalets_fair.txt]
    params: [cazalets_fair]
    outs:
    - results/cazalets_fair/run.json: {cache: false, persist: true}
    - results/cazalets_fair/jobs: {cache: false, persist: true}
  cazalets_fair:
    cmd: python run.py report results/cazalets_fair
    deps: [results/cazalets_fair/run.json, results/cazalets_fair/jobs, results/code/cazalets_fair.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fair/trials.csv: {cache: false}
    - results/cazalets_fair/summary.csv: {cache: false}
    - results/cazalets_fair/differences.csv: {cache: false}
    - results/cazalets_fair/answer.json: {cache: false}
    - results/cazalets_fair/summary.md: {cache: false}
    - results/cazalets_fair/report.html: {cache: false}
    - results/cazalets_fair/tables: {cache: false}
    - results/cazalets_fair/figures: {cache: false}
    - results/cazalets_fair/methods: {cache: false}
    metrics: [results/cazalets_fair/headline.json]
  simulate_cazalets_fig10:
    cmd: python pipelines/simulate.py cazalets_fig10
    deps: [conf/config.yaml, conf/experiment/cazalets_fig10.yaml, conf/model/excitatory.yaml,
      conf/readout/ridge.yaml, conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/bands.yaml,
      conf/tune/none.yaml, datasets/mg17.npz, datasets/mg17_band.npz, results/code/simulate_cazalets_fig10.txt]
    params: [cazalets_fig10]
    outs:
    - results/cazalets_fig10/run.json: {cache: false, persist: true}
    - results/cazalets_fig10/jobs: {cache: false, persist: true}
  cazalets_fig10:
    cmd: python run.py report results/cazalets_fig10
    deps: [results/cazalets_fig10/run.json, results/cazalets_fig10/jobs, results/code/cazalets_fig10.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig10/trials.csv: {cache: false}
    - results/cazalets_fig10/summary.csv: {cache: false}
    - results/cazalets_fig10/differences.csv: {cache: false}
    - results/cazalets_fig10/answer.json: {cache: false}
    - results/cazalets_fig10/summary.md: {cache: false}
    - results/cazalets_fig10/report.html: {cache: false}
    - results/cazalets_fig10/tables: {cache: false}
    - results/cazalets_fig10/figures: {cache: false}
    - results/cazalets_fig10/methods: {cache: false}
    metrics: [results/cazalets_fig10/headline.json]
  simulate_cazalets_fig2:
    cmd: python pipelines/simulate.py cazalets_fig2
    deps: [conf/config.yaml, conf/experiment/cazalets_fig2.yaml, conf/experiment/shared/cazalets_small.yaml,
      conf/model/excitatory.yaml, conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/scenario/none.yaml,
      conf/task/growth.yaml, conf/tune/none.yaml, results/code/simulate_cazalets_fig2.txt]
    params: [cazalets_fig2]
    outs:
    - results/cazalets_fig2/run.json: {cache: false, persist: true}
    - results/cazalets_fig2/jobs: {cache: false, persist: true}
  cazalets_fig2:
    cmd: python run.py report results/cazalets_fig2
    deps: [results/cazalets_fig2/run.json, results/cazalets_fig2/jobs, results/code/cazalets_fig2.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig2/trials.csv: {cache: false}
    - results/cazalets_fig2/summary.csv: {cache: false}
    - results/cazalets_fig2/differences.csv: {cache: false}
    - results/cazalets_fig2/answer.json: {cache: false}
    - results/cazalets_fig2/summary.md: {cache: false}
    - results/cazalets_fig2/report.html: {cache: false}
    - results/cazalets_fig2/tables: {cache: false}
    - results/cazalets_fig2/figures: {cache: false}
    - results/cazalets_fig2/methods: {cache: false}
    metrics: [results/cazalets_fig2/headline.json]
  simulate_cazalets_fig3:
    cmd: python pipelines/simulate.py cazalets_fig3
    deps: [conf/config.yaml, conf/experiment/cazalets_fig3.yaml, conf/experiment/cazalets_table1.yaml,
      conf/experiment/shared/cazalets_small.yaml, conf/model/excitatory.yaml, conf/published/cazalets_table1.yaml,
      conf/published/source/cazalets2023.yaml, conf/readout/ridge.yaml, conf/rule/hadsp.yaml,
      conf/scenario/none.yaml, conf/task/growth.yaml, conf/tune/none.yaml, results/code/simulate_cazalets_fig3.txt]
    params: [cazalets_fig3]
    outs:
    - results/cazalets_fig3/run.json: {cache: false, persist: true}
    - results/cazalets_fig3/jobs: {cache: false, persist: true}
  cazalets_fig3:
    cmd: python run.py report results/cazalets_fig3
    deps: [results/cazalets_fig3/run.json, results/cazalets_fig3/jobs, results/code/cazalets_fig3.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig3/trials.csv: {cache: false}
    - results/cazalets_fig3/summary.csv: {cache: false}
    - results/cazalets_fig3/differences.csv: {cache: false}
    - results/cazalets_fig3/answer.json: {cache: false}
    - results/cazalets_fig3/summary.md: {cache: false}
    - results/cazalets_fig3/report.html: {cache: false}
    - results/cazalets_fig3/tables: {cache: false}
    - results/cazalets_fig3/figures: {cache: false}
    - results/cazalets_fig3/methods: {cache: false}
    metrics: [results/cazalets_fig3/headline.json]
  simulate_cazalets_fig4:
    cmd: python pipelines/simulate.py cazalets_fig4
    deps: [conf/config.yaml, conf/experiment/cazalets_fig4.yaml, conf/experiment/shared/cazalets_small.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_fig4.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/rule/random.yaml, conf/scenario/none.yaml,
      conf/task/ipc.yaml, conf/tune/none.yaml, results/code/simulate_cazalets_fig4.txt]
    params: [cazalets_fig4]
    outs:
    - results/cazalets_fig4/run.json: {cache: false, persist: true}
    - results/cazalets_fig4/jobs: {cache: false, persist: true}
  cazalets_fig4:
    cmd: python run.py report results/cazalets_fig4
    deps: [results/cazalets_fig4/run.json, results/cazalets_fig4/jobs, results/code/cazalets_fig4.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig4/trials.csv: {cache: false}
    - results/cazalets_fig4/summary.csv: {cache: false}
    - results/cazalets_fig4/differences.csv: {cache: false}
    - results/cazalets_fig4/answer.json: {cache: false}
    - results/cazalets_fig4/summary.md: {cache: false}
    - results/cazalets_fig4/report.html: {cache: false}
    - results/cazalets_fig4/tables: {cache: false}
    - results/cazalets_fig4/figures: {cache: false}
    - results/cazalets_fig4/methods: {cache: false}
    metrics: [results/cazalets_fig4/headline.json]
  simulate_cazalets_fig5:
    cmd: python pipelines/simulate.py cazalets_fig5
    deps: [conf/config.yaml, conf/experiment/cazalets_fig5.yaml, conf/experiment/shared/cazalets_small.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_fig5.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/rule/random.yaml, conf/scenario/none.yaml,
      conf/task/ipc.yaml, conf/tune/none.yaml, results/code/simulate_cazalets_fig5.txt]
    params: [cazalets_fig5]
    outs:
    - results/cazalets_fig5/run.json: {cache: false, persist: true}
    - results/cazalets_fig5/jobs: {cache: false, persist: true}
  cazalets_fig5:
    cmd: python run.py report results/cazalets_fig5
    deps: [results/cazalets_fig5/run.json, results/cazalets_fig5/jobs, results/code/cazalets_fig5.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig5/trials.csv: {cache: false}
    - results/cazalets_fig5/summary.csv: {cache: false}
    - results/cazalets_fig5/differences.csv: {cache: false}
    - results/cazalets_fig5/answer.json: {cache: false}
    - results/cazalets_fig5/summary.md: {cache: false}
    - results/cazalets_fig5/report.html: {cache: false}
    - results/cazalets_fig5/tables: {cache: false}
    - results/cazalets_fig5/figures: {cache: false}
    - results/cazalets_fig5/methods: {cache: false}
    metrics: [results/cazalets_fig5/headline.json]
  simulate_cazalets_fig6:
    cmd: python pipelines/simulate.py cazalets_fig6
    deps: [conf/config.yaml, conf/experiment/cazalets_fig6.yaml, conf/experiment/shared/cazalets_small.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_fig6.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/scenario/none.yaml, conf/task/assembly.yaml,
      conf/tune/none.yaml, results/code/simulate_cazalets_fig6.txt]
    params: [cazalets_fig6]
    outs:
    - results/cazalets_fig6/run.json: {cache: false, persist: true}
    - results/cazalets_fig6/jobs: {cache: false, persist: true}
  cazalets_fig6:
    cmd: python run.py report results/cazalets_fig6
    deps: [results/cazalets_fig6/run.json, results/cazalets_fig6/jobs, results/code/cazalets_fig6.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig6/trials.csv: {cache: false}
    - results/cazalets_fig6/summary.csv: {cache: false}
    - results/cazalets_fig6/differences.csv: {cache: false}
    - results/cazalets_fig6/answer.json: {cache: false}
    - results/cazalets_fig6/summary.md: {cache: false}
    - results/cazalets_fig6/report.html: {cache: false}
    - results/cazalets_fig6/tables: {cache: false}
    - results/cazalets_fig6/figures: {cache: false}
    - results/cazalets_fig6/methods: {cache: false}
    metrics: [results/cazalets_fig6/headline.json]
  simulate_cazalets_fig7:
    cmd: python pipelines/simulate.py cazalets_fig7
    deps: [conf/config.yaml, conf/experiment/cazalets_fig7.yaml, conf/experiment/shared/cazalets_small.yaml,
      conf/model/excitatory.yaml, conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/scenario/none.yaml,
      conf/task/assembly.yaml, conf/tune/none.yaml, results/code/simulate_cazalets_fig7.txt]
    params: [cazalets_fig7]
    outs:
    - results/cazalets_fig7/run.json: {cache: false, persist: true}
    - results/cazalets_fig7/jobs: {cache: false, persist: true}
  cazalets_fig7:
    cmd: python run.py report results/cazalets_fig7
    deps: [results/cazalets_fig7/run.json, results/cazalets_fig7/jobs, results/code/cazalets_fig7.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_fig7/trials.csv: {cache: false}
    - results/cazalets_fig7/summary.csv: {cache: false}
    - results/cazalets_fig7/differences.csv: {cache: false}
    - results/cazalets_fig7/answer.json: {cache: false}
    - results/cazalets_fig7/summary.md: {cache: false}
    - results/cazalets_fig7/report.html: {cache: false}
    - results/cazalets_fig7/tables: {cache: false}
    - results/cazalets_fig7/figures: {cache: false}
    - results/cazalets_fig7/methods: {cache: false}
    metrics: [results/cazalets_fig7/headline.json]
  simulate_cazalets_table1:
    cmd: python pipelines/simulate.py cazalets_table1
    deps: [conf/config.yaml, conf/experiment/cazalets_table1.yaml, conf/experiment/shared/cazalets_small.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_table1.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/scenario/none.yaml, conf/task/growth.yaml,
      conf/tune/none.yaml, results/code/simulate_cazalets_table1.txt]
    params: [cazalets_table1]
    outs:
    - results/cazalets_table1/run.json: {cache: false, persist: true}
    - results/cazalets_table1/jobs: {cache: false, persist: true}
  cazalets_table1:
    cmd: python run.py report results/cazalets_table1
    deps: [results/cazalets_table1/run.json, results/cazalets_table1/jobs, results/code/cazalets_table1.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_table1/trials.csv: {cache: false}
    - results/cazalets_table1/summary.csv: {cache: false}
    - results/cazalets_table1/differences.csv: {cache: false}
    - results/cazalets_table1/answer.json: {cache: false}
    - results/cazalets_table1/summary.md: {cache: false}
    - results/cazalets_table1/report.html: {cache: false}
    - results/cazalets_table1/tables: {cache: false}
    - results/cazalets_table1/figures: {cache: false}
    - results/cazalets_table1/methods: {cache: false}
    metrics: [results/cazalets_table1/headline.json]
  simulate_cazalets_table2:
    cmd: python pipelines/simulate.py cazalets_table2
    deps: [conf/config.yaml, conf/experiment/cazalets_table2.yaml, conf/model/excitatory.yaml,
      conf/published/cazalets_table2.yaml, conf/published/source/cazalets2023.yaml, conf/readout/ridge.yaml,
      conf/rule/hadsp.yaml, conf/rule/random.yaml, conf/scenario/none.yaml, conf/task/mg17.yaml,
      conf/task/mg30.yaml, conf/tune/none.yaml, datasets/mg17.npz, datasets/mg30.npz, results/code/simulate_cazalets_table2.txt]
    params: [cazalets_table2]
    outs:
    - results/cazalets_table2/run.json: {cache: false, persist: true}
    - results/cazalets_table2/jobs: {cache: false, persist: true}
  cazalets_table2:
    cmd: python run.py report results/cazalets_table2
    deps: [results/cazalets_table2/run.json, results/cazalets_table2/jobs, results/code/cazalets_table2.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_table2/trials.csv: {cache: false}
    - results/cazalets_table2/summary.csv: {cache: false}
    - results/cazalets_table2/differences.csv: {cache: false}
    - results/cazalets_table2/answer.json: {cache: false}
    - results/cazalets_table2/summary.md: {cache: false}
    - results/cazalets_table2/report.html: {cache: false}
    - results/cazalets_table2/tables: {cache: false}
    - results/cazalets_table2/figures: {cache: false}
    - results/cazalets_table2/methods: {cache: false}
    metrics: [results/cazalets_table2/headline.json]
  simulate_cazalets_table2_100:
    cmd: python pipelines/simulate.py cazalets_table2_100
    deps: [conf/config.yaml, conf/experiment/cazalets_table2.yaml, conf/experiment/cazalets_table2_100.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_table2.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/rule/random.yaml, conf/scenario/none.yaml,
      conf/task/mg17.yaml, conf/task/mg30.yaml, conf/tune/none.yaml, datasets/mg17.npz, datasets/mg30.npz,
      results/code/simulate_cazalets_table2_100.txt]
    params: [cazalets_table2_100]
    outs:
    - results/cazalets_table2_100/run.json: {cache: false, persist: true}
    - results/cazalets_table2_100/jobs: {cache: false, persist: true}
  cazalets_table2_100:
    cmd: python run.py report results/cazalets_table2_100
    deps: [results/cazalets_table2_100/run.json, results/cazalets_table2_100/jobs, results/code/cazalets_table2_100.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_table2_100/trials.csv: {cache: false}
    - results/cazalets_table2_100/summary.csv: {cache: false}
    - results/cazalets_table2_100/differences.csv: {cache: false}
    - results/cazalets_table2_100/answer.json: {cache: false}
    - results/cazalets_table2_100/summary.md: {cache: false}
    - results/cazalets_table2_100/report.html: {cache: false}
    - results/cazalets_table2_100/tables: {cache: false}
    - results/cazalets_table2_100/figures: {cache: false}
    - results/cazalets_table2_100/methods: {cache: false}
    metrics: [results/cazalets_table2_100/headline.json]
  simulate_cazalets_table2_notebook:
    cmd: python pipelines/simulate.py cazalets_table2_notebook
    deps: [conf/config.yaml, conf/experiment/cazalets_table2.yaml, conf/experiment/cazalets_table2_notebook.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_table2.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/rule/hadsp_notebook.yaml, conf/rule/random_notebook.yaml,
      conf/scenario/none.yaml, conf/task/mg17.yaml, conf/task/mg30.yaml, conf/tune/none.yaml,
      datasets/mg17.npz, datasets/mg30.npz, results/code/simulate_cazalets_table2_notebook.txt]
    params: [cazalets_table2_notebook]
    outs:
    - results/cazalets_table2_notebook/run.json: {cache: false, persist: true}
    - results/cazalets_table2_notebook/jobs: {cache: false, persist: true}
  cazalets_table2_notebook:
    cmd: python run.py report results/cazalets_table2_notebook
    deps: [results/cazalets_table2_notebook/run.json, results/cazalets_table2_notebook/jobs,
      results/code/cazalets_table2_notebook.txt, src/plastica/report/templates]
    outs:
    - results/cazalets_table2_notebook/trials.csv: {cache: false}
    - results/cazalets_table2_notebook/summary.csv: {cache: false}
    - results/cazalets_table2_notebook/differences.csv: {cache: false}
    - results/cazalets_table2_notebook/answer.json: {cache: false}
    - results/cazalets_table2_notebook/summary.md: {cache: false}
    - results/cazalets_table2_notebook/report.html: {cache: false}
    - results/cazalets_table2_notebook/tables: {cache: false}
    - results/cazalets_table2_notebook/figures: {cache: false}
    - results/cazalets_table2_notebook/methods: {cache: false}
    metrics: [results/cazalets_table2_notebook/headline.json]
  simulate_cazalets_table3:
    cmd: python pipelines/simulate.py cazalets_table3
    deps: [conf/config.yaml, conf/experiment/cazalets_table3.yaml, conf/model/excitatory.yaml,
      conf/published/cazalets_table3.yaml, conf/published/source/cazalets2023.yaml, conf/readout/ridge.yaml,
      conf/rule/hadsp.yaml, conf/rule/random.yaml, conf/scenario/none.yaml, conf/task/mg17.yaml,
      conf/task/mg17_band.yaml, conf/task/mg30.yaml, conf/task/mg30_band.yaml, conf/tune/none.yaml,
      datasets/mg17.npz, datasets/mg17_band.npz, datasets/mg30.npz, datasets/mg30_band.npz,
      results/code/simulate_cazalets_table3.txt]
    params: [cazalets_table3]
    outs:
    - results/cazalets_table3/run.json: {cache: false, persist: true}
    - results/cazalets_table3/jobs: {cache: false, persist: true}
  cazalets_table3:
    cmd: python run.py report results/cazalets_table3
    deps: [results/cazalets_table3/run.json, results/cazalets_table3/jobs, results/code/cazalets_table3.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_table3/trials.csv: {cache: false}
    - results/cazalets_table3/summary.csv: {cache: false}
    - results/cazalets_table3/differences.csv: {cache: false}
    - results/cazalets_table3/answer.json: {cache: false}
    - results/cazalets_table3/summary.md: {cache: false}
    - results/cazalets_table3/report.html: {cache: false}
    - results/cazalets_table3/tables: {cache: false}
    - results/cazalets_table3/figures: {cache: false}
    - results/cazalets_table3/methods: {cache: false}
    metrics: [results/cazalets_table3/headline.json]
  simulate_cazalets_table3_100:
    cmd: python pipelines/simulate.py cazalets_table3_100
    deps: [conf/config.yaml, conf/experiment/cazalets_table3.yaml, conf/experiment/cazalets_table3_100.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_table3.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/rule/random.yaml, conf/scenario/none.yaml,
      conf/task/mg17.yaml, conf/task/mg17_band.yaml, conf/task/mg30.yaml, conf/task/mg30_band.yaml,
      conf/tune/none.yaml, datasets/mg17.npz, datasets/mg17_band.npz, datasets/mg30.npz, datasets/mg30_band.npz,
      results/code/simulate_cazalets_table3_100.txt]
    params: [cazalets_table3_100]
    outs:
    - results/cazalets_table3_100/run.json: {cache: false, persist: true}
    - results/cazalets_table3_100/jobs: {cache: false, persist: true}
  cazalets_table3_100:
    cmd: python run.py report results/cazalets_table3_100
    deps: [results/cazalets_table3_100/run.json, results/cazalets_table3_100/jobs, results/code/cazalets_table3_100.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_table3_100/trials.csv: {cache: false}
    - results/cazalets_table3_100/summary.csv: {cache: false}
    - results/cazalets_table3_100/differences.csv: {cache: false}
    - results/cazalets_table3_100/answer.json: {cache: false}
    - results/cazalets_table3_100/summary.md: {cache: false}
    - results/cazalets_table3_100/report.html: {cache: false}
    - results/cazalets_table3_100/tables: {cache: false}
    - results/cazalets_table3_100/figures: {cache: false}
    - results/cazalets_table3_100/methods: {cache: false}
    metrics: [results/cazalets_table3_100/headline.json]
  simulate_cazalets_table3_notebook:
    cmd: python pipelines/simulate.py cazalets_table3_notebook
    deps: [conf/config.yaml, conf/experiment/cazalets_table3.yaml, conf/experiment/cazalets_table3_notebook.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_table3.yaml, conf/published/source/cazalets2023.yaml,
      conf/readout/ridge.yaml, conf/rule/hadsp.yaml, conf/rule/hadsp_notebook.yaml, conf/rule/random_notebook.yaml,
      conf/scenario/none.yaml, conf/task/mg17.yaml, conf/task/mg17_band.yaml, conf/task/mg30.yaml,
      conf/task/mg30_band.yaml, conf/tune/none.yaml, datasets/mg17.npz, datasets/mg17_band.npz,
      datasets/mg30.npz, datasets/mg30_band.npz, results/code/simulate_cazalets_table3_notebook.txt]
    params: [cazalets_table3_notebook]
    outs:
    - results/cazalets_table3_notebook/run.json: {cache: false, persist: true}
    - results/cazalets_table3_notebook/jobs: {cache: false, persist: true}
  cazalets_table3_notebook:
    cmd: python run.py report results/cazalets_table3_notebook
    deps: [results/cazalets_table3_notebook/run.json, results/cazalets_table3_notebook/jobs,
      results/code/cazalets_table3_notebook.txt, src/plastica/report/templates]
    outs:
    - results/cazalets_table3_notebook/trials.csv: {cache: false}
    - results/cazalets_table3_notebook/summary.csv: {cache: false}
    - results/cazalets_table3_notebook/differences.csv: {cache: false}
    - results/cazalets_table3_notebook/answer.json: {cache: false}
    - results/cazalets_table3_notebook/summary.md: {cache: false}
    - results/cazalets_table3_notebook/report.html: {cache: false}
    - results/cazalets_table3_notebook/tables: {cache: false}
    - results/cazalets_table3_notebook/figures: {cache: false}
    - results/cazalets_table3_notebook/methods: {cache: false}
    metrics: [results/cazalets_table3_notebook/headline.json]
  simulate_morales_fair:
    cmd: python pipelines/simulate.py morales_fair
    deps: [conf/config.yaml, conf/experiment/compare.yaml, conf/experiment/morales_fair.yaml,
      conf/experiment/shared/fair.yaml, conf/model/esn.yaml, conf/published/morales_fair.yaml,
      conf/published/source/morales2021.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml,
      conf/rule/anti_hebbian_ip.yaml, conf/rule/ip.yaml, conf/rule/none.yaml, conf/scenario/none.yaml,
      conf/task/mg17_free.yaml, conf/tune/cmaes.yaml, datasets/mg17.npz, results/code/simulate_morales_fair.txt]
    params: [morales_fair]
    outs:
    - results/morales_fair/run.json: {cache: false, persist: true}
    - results/morales_fair/jobs: {cache: false, persist: true}
  morales_fair:
    cmd: python run.py report results/morales_fair
    deps: [results/morales_fair/run.json, results/morales_fair/jobs, results/code/morales_fair.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fair/trials.csv: {cache: false}
    - results/morales_fair/summary.csv: {cache: false}
    - results/morales_fair/differences.csv: {cache: false}
    - results/morales_fair/answer.json: {cache: false}
    - results/morales_fair/summary.md: {cache: false}
    - results/morales_fair/report.html: {cache: false}
    - results/morales_fair/tables: {cache: false}
    - results/morales_fair/figures: {cache: false}
    - results/morales_fair/methods: {cache: false}
    metrics: [results/morales_fair/headline.json]
  simulate_morales_fig2:
    cmd: python pipelines/simulate.py morales_fig2
    deps: [conf/config.yaml, conf/experiment/morales_fig2.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_fig2.yaml, conf/published/source/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/ip.yaml, conf/scenario/none.yaml,
      conf/task/mg17_free.yaml, conf/tune/none.yaml, datasets/mg17.npz, results/code/simulate_morales_fig2.txt]
    params: [morales_fig2]
    outs:
    - results/morales_fig2/run.json: {cache: false, persist: true}
    - results/morales_fig2/jobs: {cache: false, persist: true}
  morales_fig2:
    cmd: python run.py report results/morales_fig2
    deps: [results/morales_fig2/run.json, results/morales_fig2/jobs, results/code/morales_fig2.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fig2/trials.csv: {cache: false}
    - results/morales_fig2/summary.csv: {cache: false}
    - results/morales_fig2/differences.csv: {cache: false}
    - results/morales_fig2/answer.json: {cache: false}
    - results/morales_fig2/summary.md: {cache: false}
    - results/morales_fig2/report.html: {cache: false}
    - results/morales_fig2/tables: {cache: false}
    - results/morales_fig2/figures: {cache: false}
    - results/morales_fig2/methods: {cache: false}
    metrics: [results/morales_fig2/headline.json]
  simulate_morales_fig3:
    cmd: python pipelines/simulate.py morales_fig3
    deps: [conf/config.yaml, conf/experiment/morales_fig3.yaml, conf/experiment/morales_table2.yaml,
      conf/experiment/shared/morales.yaml, conf/experiment/shared/morales_models.yaml, conf/model/esn.yaml,
      conf/published/morales_table2.yaml, conf/published/source/morales2021.yaml, conf/readout/ridge.yaml,
      conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml, conf/rule/anti_oja.yaml,
      conf/rule/ip.yaml, conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/memory.yaml,
      conf/tune/none.yaml, results/code/simulate_morales_fig3.txt]
    params: [morales_fig3]
    outs:
    - results/morales_fig3/run.json: {cache: false, persist: true}
    - results/morales_fig3/jobs: {cache: false, persist: true}
  morales_fig3:
    cmd: python run.py report results/morales_fig3
    deps: [results/morales_fig3/run.json, results/morales_fig3/jobs, results/code/morales_fig3.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fig3/trials.csv: {cache: false}
    - results/morales_fig3/summary.csv: {cache: false}
    - results/morales_fig3/differences.csv: {cache: false}
    - results/morales_fig3/answer.json: {cache: false}
    - results/morales_fig3/summary.md: {cache: false}
    - results/morales_fig3/report.html: {cache: false}
    - results/morales_fig3/tables: {cache: false}
    - results/morales_fig3/figures: {cache: false}
    - results/morales_fig3/methods: {cache: false}
    metrics: [results/morales_fig3/headline.json]
  simulate_morales_fig4:
    cmd: python pipelines/simulate.py morales_fig4
    deps: [conf/config.yaml, conf/experiment/morales_fig4.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_fig4.yaml, conf/published/source/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/ip.yaml, conf/rule/none.yaml,
      conf/scenario/none.yaml, conf/task/mg17_dynamics.yaml, conf/tune/none.yaml, datasets/mg17.npz,
      results/code/simulate_morales_fig4.txt]
    params: [morales_fig4]
    outs:
    - results/morales_fig4/run.json: {cache: false, persist: true}
    - results/morales_fig4/jobs: {cache: false, persist: true}
  morales_fig4:
    cmd: python run.py report results/morales_fig4
    deps: [results/morales_fig4/run.json, results/morales_fig4/jobs, results/code/morales_fig4.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fig4/trials.csv: {cache: false}
    - results/morales_fig4/summary.csv: {cache: false}
    - results/morales_fig4/differences.csv: {cache: false}
    - results/morales_fig4/answer.json: {cache: false}
    - results/morales_fig4/summary.md: {cache: false}
    - results/morales_fig4/report.html: {cache: false}
    - results/morales_fig4/tables: {cache: false}
    - results/morales_fig4/figures: {cache: false}
    - results/morales_fig4/methods: {cache: false}
    metrics: [results/morales_fig4/headline.json]
  simulate_morales_fig5:
    cmd: python pipelines/simulate.py morales_fig5
    deps: [conf/config.yaml, conf/experiment/morales_fig5.yaml, conf/experiment/shared/morales.yaml,
      conf/experiment/shared/morales_models.yaml, conf/model/esn.yaml, conf/published/morales_fig5.yaml,
      conf/published/source/morales2021.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml,
      conf/rule/anti_hebbian_ip.yaml, conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/rule/none.yaml,
      conf/scenario/none.yaml, conf/task/mg17_dynamics.yaml, conf/tune/none.yaml, datasets/mg17.npz,
      results/code/simulate_morales_fig5.txt]
    params: [morales_fig5]
    outs:
    - results/morales_fig5/run.json: {cache: false, persist: true}
    - results/morales_fig5/jobs: {cache: false, persist: true}
  morales_fig5:
    cmd: python run.py report results/morales_fig5
    deps: [results/morales_fig5/run.json, results/morales_fig5/jobs, results/code/morales_fig5.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fig5/trials.csv: {cache: false}
    - results/morales_fig5/summary.csv: {cache: false}
    - results/morales_fig5/differences.csv: {cache: false}
    - results/morales_fig5/answer.json: {cache: false}
    - results/morales_fig5/summary.md: {cache: false}
    - results/morales_fig5/report.html: {cache: false}
    - results/morales_fig5/tables: {cache: false}
    - results/morales_fig5/figures: {cache: false}
    - results/morales_fig5/methods: {cache: false}
    metrics: [results/morales_fig5/headline.json]
  simulate_morales_fig6:
    cmd: python pipelines/simulate.py morales_fig6
    deps: [conf/config.yaml, conf/experiment/morales_fig6.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/ip.yaml,
      conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/mg17_dynamics.yaml, conf/tune/none.yaml,
      datasets/mg17.npz, results/code/simulate_morales_fig6.txt]
    params: [morales_fig6]
    outs:
    - results/morales_fig6/run.json: {cache: false, persist: true}
    - results/morales_fig6/jobs: {cache: false, persist: true}
  morales_fig6:
    cmd: python run.py report results/morales_fig6
    deps: [results/morales_fig6/run.json, results/morales_fig6/jobs, results/code/morales_fig6.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fig6/trials.csv: {cache: false}
    - results/morales_fig6/summary.csv: {cache: false}
    - results/morales_fig6/differences.csv: {cache: false}
    - results/morales_fig6/answer.json: {cache: false}
    - results/morales_fig6/summary.md: {cache: false}
    - results/morales_fig6/report.html: {cache: false}
    - results/morales_fig6/tables: {cache: false}
    - results/morales_fig6/figures: {cache: false}
    - results/morales_fig6/methods: {cache: false}
    metrics: [results/morales_fig6/headline.json]
  simulate_morales_fig7:
    cmd: python pipelines/simulate.py morales_fig7
    deps: [conf/config.yaml, conf/experiment/morales_fig7.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/ip.yaml,
      conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/mg17_dynamics.yaml, conf/tune/none.yaml,
      datasets/mg17.npz, results/code/simulate_morales_fig7.txt]
    params: [morales_fig7]
    outs:
    - results/morales_fig7/run.json: {cache: false, persist: true}
    - results/morales_fig7/jobs: {cache: false, persist: true}
  morales_fig7:
    cmd: python run.py report results/morales_fig7
    deps: [results/morales_fig7/run.json, results/morales_fig7/jobs, results/code/morales_fig7.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_fig7/trials.csv: {cache: false}
    - results/morales_fig7/summary.csv: {cache: false}
    - results/morales_fig7/differences.csv: {cache: false}
    - results/morales_fig7/answer.json: {cache: false}
    - results/morales_fig7/summary.md: {cache: false}
    - results/morales_fig7/report.html: {cache: false}
    - results/morales_fig7/tables: {cache: false}
    - results/morales_fig7/figures: {cache: false}
    - results/morales_fig7/methods: {cache: false}
    metrics: [results/morales_fig7/headline.json]
  simulate_morales_orders:
    cmd: python pipelines/simulate.py morales_orders
    deps: [conf/config.yaml, conf/experiment/morales_orders.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_orders.yaml, conf/published/source/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml,
      conf/rule/anti_hebbian_with_ip.yaml, conf/rule/ip.yaml, conf/rule/ip_anti_hebbian.yaml,
      conf/scenario/none.yaml, conf/task/mg17_free.yaml, conf/tune/none.yaml, datasets/mg17.npz,
      results/code/simulate_morales_orders.txt]
    params: [morales_orders]
    outs:
    - results/morales_orders/run.json: {cache: false, persist: true}
    - results/morales_orders/jobs: {cache: false, persist: true}
  morales_orders:
    cmd: python run.py report results/morales_orders
    deps: [results/morales_orders/run.json, results/morales_orders/jobs, results/code/morales_orders.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_orders/trials.csv: {cache: false}
    - results/morales_orders/summary.csv: {cache: false}
    - results/morales_orders/differences.csv: {cache: false}
    - results/morales_orders/answer.json: {cache: false}
    - results/morales_orders/summary.md: {cache: false}
    - results/morales_orders/report.html: {cache: false}
    - results/morales_orders/tables: {cache: false}
    - results/morales_orders/figures: {cache: false}
    - results/morales_orders/methods: {cache: false}
    metrics: [results/morales_orders/headline.json]
  simulate_morales_table1:
    cmd: python pipelines/simulate.py morales_table1
    deps: [conf/config.yaml, conf/experiment/morales_table1.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_table1.yaml, conf/published/source/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/rule/none.yaml, conf/scenario/none.yaml,
      conf/task/mg17_free.yaml, conf/task/mg30_free.yaml, conf/tune/none.yaml, datasets/mg17.npz,
      datasets/mg30.npz, results/code/simulate_morales_table1.txt]
    params: [morales_table1]
    outs:
    - results/morales_table1/run.json: {cache: false, persist: true}
    - results/morales_table1/jobs: {cache: false, persist: true}
  morales_table1:
    cmd: python run.py report results/morales_table1
    deps: [results/morales_table1/run.json, results/morales_table1/jobs, results/code/morales_table1.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_table1/trials.csv: {cache: false}
    - results/morales_table1/summary.csv: {cache: false}
    - results/morales_table1/differences.csv: {cache: false}
    - results/morales_table1/answer.json: {cache: false}
    - results/morales_table1/summary.md: {cache: false}
    - results/morales_table1/report.html: {cache: false}
    - results/morales_table1/tables: {cache: false}
    - results/morales_table1/figures: {cache: false}
    - results/morales_table1/methods: {cache: false}
    metrics: [results/morales_table1/headline.json]
  simulate_morales_table1_mg30:
    cmd: python pipelines/simulate.py morales_table1_mg30
    deps: [conf/config.yaml, conf/experiment/morales_table1_mg30.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/scenario/none.yaml,
      conf/task/mg17_free.yaml, conf/task/mg30_free.yaml, conf/tune/none.yaml, datasets/mg30.npz,
      results/code/simulate_morales_table1_mg30.txt]
    params: [morales_table1_mg30]
    outs:
    - results/morales_table1_mg30/run.json: {cache: false, persist: true}
    - results/morales_table1_mg30/jobs: {cache: false, persist: true}
  morales_table1_mg30:
    cmd: python run.py report results/morales_table1_mg30
    deps: [results/morales_table1_mg30/run.json, results/morales_table1_mg30/jobs, results/code/morales_table1_mg30.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_table1_mg30/trials.csv: {cache: false}
    - results/morales_table1_mg30/summary.csv: {cache: false}
    - results/morales_table1_mg30/differences.csv: {cache: false}
    - results/morales_table1_mg30/answer.json: {cache: false}
    - results/morales_table1_mg30/summary.md: {cache: false}
    - results/morales_table1_mg30/report.html: {cache: false}
    - results/morales_table1_mg30/tables: {cache: false}
    - results/morales_table1_mg30/figures: {cache: false}
    - results/morales_table1_mg30/methods: {cache: false}
    metrics: [results/morales_table1_mg30/headline.json]
  simulate_morales_table2:
    cmd: python pipelines/simulate.py morales_table2
    deps: [conf/config.yaml, conf/experiment/morales_table2.yaml, conf/experiment/shared/morales.yaml,
      conf/experiment/shared/morales_models.yaml, conf/model/esn.yaml, conf/published/morales_table2.yaml,
      conf/published/source/morales2021.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml,
      conf/rule/anti_hebbian_ip.yaml, conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/rule/none.yaml,
      conf/scenario/none.yaml, conf/task/memory.yaml, conf/tune/none.yaml, results/code/simulate_morales_table2.txt]
    params: [morales_table2]
    outs:
    - results/morales_table2/run.json: {cache: false, persist: true}
    - results/morales_table2/jobs: {cache: false, persist: true}
  morales_table2:
    cmd: python run.py report results/morales_table2
    deps: [results/morales_table2/run.json, results/morales_table2/jobs, results/code/morales_table2.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_table2/trials.csv: {cache: false}
    - results/morales_table2/summary.csv: {cache: false}
    - results/morales_table2/differences.csv: {cache: false}
    - results/morales_table2/answer.json: {cache: false}
    - results/morales_table2/summary.md: {cache: false}
    - results/morales_table2/report.html: {cache: false}
    - results/morales_table2/tables: {cache: false}
    - results/morales_table2/figures: {cache: false}
    - results/morales_table2/methods: {cache: false}
    metrics: [results/morales_table2/headline.json]
  simulate_morales_table3:
    cmd: python pipelines/simulate.py morales_table3
    deps: [conf/config.yaml, conf/experiment/morales_table3.yaml, conf/experiment/shared/morales.yaml,
      conf/experiment/shared/morales_models.yaml, conf/model/esn.yaml, conf/published/morales_table3.yaml,
      conf/published/source/morales2021.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml,
      conf/rule/anti_hebbian_ip.yaml, conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/rule/none.yaml,
      conf/scenario/none.yaml, conf/task/mg17_dynamics.yaml, conf/tune/none.yaml, datasets/mg17.npz,
      results/code/simulate_morales_table3.txt]
    params: [morales_table3]
    outs:
    - results/morales_table3/run.json: {cache: false, persist: true}
    - results/morales_table3/jobs: {cache: false, persist: true}
  morales_table3:
    cmd: python run.py report results/morales_table3
    deps: [results/morales_table3/run.json, results/morales_table3/jobs, results/code/morales_table3.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_table3/trials.csv: {cache: false}
    - results/morales_table3/summary.csv: {cache: false}
    - results/morales_table3/differences.csv: {cache: false}
    - results/morales_table3/answer.json: {cache: false}
    - results/morales_table3/summary.md: {cache: false}
    - results/morales_table3/report.html: {cache: false}
    - results/morales_table3/tables: {cache: false}
    - results/morales_table3/figures: {cache: false}
    - results/morales_table3/methods: {cache: false}
    metrics: [results/morales_table3/headline.json]
  simulate_wang_fair:
    cmd: python pipelines/simulate.py wang_fair
    deps: [conf/config.yaml, conf/experiment/compare.yaml, conf/experiment/shared/fair.yaml,
      conf/experiment/wang_fair.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_fair.yaml, conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/narma10.yaml,
      conf/tune/cmaes.yaml, datasets/narma10.npz, results/code/simulate_wang_fair.txt]
    params: [wang_fair]
    outs:
    - results/wang_fair/run.json: {cache: false, persist: true}
    - results/wang_fair/jobs: {cache: false, persist: true}
  wang_fair:
    cmd: python run.py report results/wang_fair
    deps: [results/wang_fair/run.json, results/wang_fair/jobs, results/code/wang_fair.txt, src/plastica/report/templates]
    outs:
    - results/wang_fair/trials.csv: {cache: false}
    - results/wang_fair/summary.csv: {cache: false}
    - results/wang_fair/differences.csv: {cache: false}
    - results/wang_fair/answer.json: {cache: false}
    - results/wang_fair/summary.md: {cache: false}
    - results/wang_fair/report.html: {cache: false}
    - results/wang_fair/tables: {cache: false}
    - results/wang_fair/figures: {cache: false}
    - results/wang_fair/methods: {cache: false}
    metrics: [results/wang_fair/headline.json]
  simulate_wang_fig10:
    cmd: python pipelines/simulate.py wang_fig10
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_lorenz.yaml,
      conf/experiment/wang_fig10.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/readout/pinv.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml,
      conf/task/lorenz.yaml, conf/tune/none.yaml, datasets/lorenz.npz, results/code/simulate_wang_fig10.txt]
    params: [wang_fig10]
    outs:
    - results/wang_fig10/run.json: {cache: false, persist: true}
    - results/wang_fig10/jobs: {cache: false, persist: true}
  wang_fig10:
    cmd: python run.py report results/wang_fig10
    deps: [results/wang_fig10/run.json, results/wang_fig10/jobs, results/code/wang_fig10.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_fig10/trials.csv: {cache: false}
    - results/wang_fig10/summary.csv: {cache: false}
    - results/wang_fig10/differences.csv: {cache: false}
    - results/wang_fig10/answer.json: {cache: false}
    - results/wang_fig10/summary.md: {cache: false}
    - results/wang_fig10/report.html: {cache: false}
    - results/wang_fig10/tables: {cache: false}
    - results/wang_fig10/figures: {cache: false}
    - results/wang_fig10/methods: {cache: false}
    metrics: [results/wang_fig10/headline.json]
  simulate_wang_fig11:
    cmd: python pipelines/simulate.py wang_fig11
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_lorenz.yaml,
      conf/experiment/wang_fig11.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_weights.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/lorenz.yaml,
      conf/tune/none.yaml, datasets/lorenz.npz, results/code/simulate_wang_fig11.txt]
    params: [wang_fig11]
    outs:
    - results/wang_fig11/run.json: {cache: false, persist: true}
    - results/wang_fig11/jobs: {cache: false, persist: true}
  wang_fig11:
    cmd: python run.py report results/wang_fig11
    deps: [results/wang_fig11/run.json, results/wang_fig11/jobs, results/code/wang_fig11.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_fig11/trials.csv: {cache: false}
    - results/wang_fig11/summary.csv: {cache: false}
    - results/wang_fig11/differences.csv: {cache: false}
    - results/wang_fig11/answer.json: {cache: false}
    - results/wang_fig11/summary.md: {cache: false}
    - results/wang_fig11/report.html: {cache: false}
    - results/wang_fig11/tables: {cache: false}
    - results/wang_fig11/figures: {cache: false}
    - results/wang_fig11/methods: {cache: false}
    metrics: [results/wang_fig11/headline.json]
  simulate_wang_fig12:
    cmd: python pipelines/simulate.py wang_fig12
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_eeg_eye.yaml,
      conf/experiment/wang_fig12.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/readout/pinv.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml,
      conf/task/classify.yaml, conf/task/eeg_eye.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml,
      conf/tune/none.yaml, data, results/code/simulate_wang_fig12.txt]
    params: [wang_fig12]
    outs:
    - results/wang_fig12/run.json: {cache: false, persist: true}
    - results/wang_fig12/jobs: {cache: false, persist: true}
  wang_fig12:
    cmd: python run.py report results/wang_fig12
    deps: [results/wang_fig12/run.json, results/wang_fig12/jobs, results/code/wang_fig12.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_fig12/trials.csv: {cache: false}
    - results/wang_fig12/summary.csv: {cache: false}
    - results/wang_fig12/differences.csv: {cache: false}
    - results/wang_fig12/answer.json: {cache: false}
    - results/wang_fig12/summary.md: {cache: false}
    - results/wang_fig12/report.html: {cache: false}
    - results/wang_fig12/tables: {cache: false}
    - results/wang_fig12/figures: {cache: false}
    - results/wang_fig12/methods: {cache: false}
    metrics: [results/wang_fig12/headline.json]
  simulate_wang_fig13:
    cmd: python pipelines/simulate.py wang_fig13
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_eeg_eye.yaml,
      conf/experiment/wang_fig13.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_weights.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/classify.yaml,
      conf/task/eeg_eye.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml, conf/tune/none.yaml,
      data, results/code/simulate_wang_fig13.txt]
    params: [wang_fig13]
    outs:
    - results/wang_fig13/run.json: {cache: false, persist: true}
    - results/wang_fig13/jobs: {cache: false, persist: true}
  wang_fig13:
    cmd: python run.py report results/wang_fig13
    deps: [results/wang_fig13/run.json, results/wang_fig13/jobs, results/code/wang_fig13.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_fig13/trials.csv: {cache: false}
    - results/wang_fig13/summary.csv: {cache: false}
    - results/wang_fig13/differences.csv: {cache: false}
    - results/wang_fig13/answer.json: {cache: false}
    - results/wang_fig13/summary.md: {cache: false}
    - results/wang_fig13/report.html: {cache: false}
    - results/wang_fig13/tables: {cache: false}
    - results/wang_fig13/figures: {cache: false}
    - results/wang_fig13/methods: {cache: false}
    metrics: [results/wang_fig13/headline.json]
  simulate_wang_fig3:
    cmd: python pipelines/simulate.py wang_fig3
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_lorenz.yaml,
      conf/experiment/wang_fig3.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/readout/pinv.yaml,
      conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/lorenz.yaml, conf/tune/none.yaml,
      datasets/lorenz.npz, results/code/simulate_wang_fig3.txt]
    params: [wang_fig3]
    outs:
    - results/wang_fig3/run.json: {cache: false, persist: true}
    - results/wang_fig3/jobs: {cache: false, persist: true}
  wang_fig3:
    cmd: python run.py report results/wang_fig3
    deps: [results/wang_fig3/run.json, results/wang_fig3/jobs, results/code/wang_fig3.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig3/trials.csv: {cache: false}
    - results/wang_fig3/summary.csv: {cache: false}
    - results/wang_fig3/differences.csv: {cache: false}
    - results/wang_fig3/answer.json: {cache: false}
    - results/wang_fig3/summary.md: {cache: false}
    - results/wang_fig3/report.html: {cache: false}
    - results/wang_fig3/tables: {cache: false}
    - results/wang_fig3/figures: {cache: false}
    - results/wang_fig3/methods: {cache: false}
    metrics: [results/wang_fig3/headline.json]
  simulate_wang_fig4:
    cmd: python pipelines/simulate.py wang_fig4
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_fig4.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/readout/pinv.yaml,
      conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/classify.yaml, conf/task/eeg_eye.yaml,
      conf/task/lorenz.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml, conf/tune/none.yaml,
      data, datasets/lorenz.npz, results/code/simulate_wang_fig4.txt]
    params: [wang_fig4]
    outs:
    - results/wang_fig4/run.json: {cache: false, persist: true}
    - results/wang_fig4/jobs: {cache: false, persist: true}
  wang_fig4:
    cmd: python run.py report results/wang_fig4
    deps: [results/wang_fig4/run.json, results/wang_fig4/jobs, results/code/wang_fig4.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig4/trials.csv: {cache: false}
    - results/wang_fig4/summary.csv: {cache: false}
    - results/wang_fig4/differences.csv: {cache: false}
    - results/wang_fig4/answer.json: {cache: false}
    - results/wang_fig4/summary.md: {cache: false}
    - results/wang_fig4/report.html: {cache: false}
    - results/wang_fig4/tables: {cache: false}
    - results/wang_fig4/figures: {cache: false}
    - results/wang_fig4/methods: {cache: false}
    metrics: [results/wang_fig4/headline.json]
  simulate_wang_fig5:
    cmd: python pipelines/simulate.py wang_fig5
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_eeg_eye.yaml,
      conf/experiment/wang_fig12.yaml, conf/experiment/wang_fig5.yaml, conf/model/esn.yaml,
      conf/model/sigmoid.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/scenario/none.yaml, conf/task/classify.yaml, conf/task/eeg_eye.yaml, conf/task/shared/file.yaml,
      conf/task/shared/sequences.yaml, conf/tune/none.yaml, data, results/code/simulate_wang_fig5.txt]
    params: [wang_fig5]
    outs:
    - results/wang_fig5/run.json: {cache: false, persist: true}
    - results/wang_fig5/jobs: {cache: false, persist: true}
  wang_fig5:
    cmd: python run.py report results/wang_fig5
    deps: [results/wang_fig5/run.json, results/wang_fig5/jobs, results/code/wang_fig5.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig5/trials.csv: {cache: false}
    - results/wang_fig5/summary.csv: {cache: false}
    - results/wang_fig5/differences.csv: {cache: false}
    - results/wang_fig5/answer.json: {cache: false}
    - results/wang_fig5/summary.md: {cache: false}
    - results/wang_fig5/report.html: {cache: false}
    - results/wang_fig5/tables: {cache: false}
    - results/wang_fig5/figures: {cache: false}
    - results/wang_fig5/methods: {cache: false}
    metrics: [results/wang_fig5/headline.json]
  simulate_wang_fig6:
    cmd: python pipelines/simulate.py wang_fig6
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_fig6.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_weights.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/narma10.yaml,
      conf/tune/none.yaml, datasets/narma10.npz, results/code/simulate_wang_fig6.txt]
    params: [wang_fig6]
    outs:
    - results/wang_fig6/run.json: {cache: false, persist: true}
    - results/wang_fig6/jobs: {cache: false, persist: true}
  wang_fig6:
    cmd: python run.py report results/wang_fig6
    deps: [results/wang_fig6/run.json, results/wang_fig6/jobs, results/code/wang_fig6.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig6/trials.csv: {cache: false}
    - results/wang_fig6/summary.csv: {cache: false}
    - results/wang_fig6/differences.csv: {cache: false}
    - results/wang_fig6/answer.json: {cache: false}
    - results/wang_fig6/summary.md: {cache: false}
    - results/wang_fig6/report.html: {cache: false}
    - results/wang_fig6/tables: {cache: false}
    - results/wang_fig6/figures: {cache: false}
    - results/wang_fig6/methods: {cache: false}
    metrics: [results/wang_fig6/headline.json]
  simulate_wang_fig7:
    cmd: python pipelines/simulate.py wang_fig7
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_fig7.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/readout/pinv.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml,
      conf/task/narma10.yaml, conf/tune/none.yaml, datasets/narma10.npz, results/code/simulate_wang_fig7.txt]
    params: [wang_fig7]
    outs:
    - results/wang_fig7/run.json: {cache: false, persist: true}
    - results/wang_fig7/jobs: {cache: false, persist: true}
  wang_fig7:
    cmd: python run.py report results/wang_fig7
    deps: [results/wang_fig7/run.json, results/wang_fig7/jobs, results/code/wang_fig7.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig7/trials.csv: {cache: false}
    - results/wang_fig7/summary.csv: {cache: false}
    - results/wang_fig7/differences.csv: {cache: false}
    - results/wang_fig7/answer.json: {cache: false}
    - results/wang_fig7/summary.md: {cache: false}
    - results/wang_fig7/report.html: {cache: false}
    - results/wang_fig7/tables: {cache: false}
    - results/wang_fig7/figures: {cache: false}
    - results/wang_fig7/methods: {cache: false}
    metrics: [results/wang_fig7/headline.json]
  simulate_wang_fig8:
    cmd: python pipelines/simulate.py wang_fig8
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_henon.yaml,
      conf/experiment/wang_fig8.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/readout/pinv.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml,
      conf/task/henon.yaml, conf/tune/none.yaml, datasets/henon.npz, results/code/simulate_wang_fig8.txt]
    params: [wang_fig8]
    outs:
    - results/wang_fig8/run.json: {cache: false, persist: true}
    - results/wang_fig8/jobs: {cache: false, persist: true}
  wang_fig8:
    cmd: python run.py report results/wang_fig8
    deps: [results/wang_fig8/run.json, results/wang_fig8/jobs, results/code/wang_fig8.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig8/trials.csv: {cache: false}
    - results/wang_fig8/summary.csv: {cache: false}
    - results/wang_fig8/differences.csv: {cache: false}
    - results/wang_fig8/answer.json: {cache: false}
    - results/wang_fig8/summary.md: {cache: false}
    - results/wang_fig8/report.html: {cache: false}
    - results/wang_fig8/tables: {cache: false}
    - results/wang_fig8/figures: {cache: false}
    - results/wang_fig8/methods: {cache: false}
    metrics: [results/wang_fig8/headline.json]
  simulate_wang_fig9:
    cmd: python pipelines/simulate.py wang_fig9
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_henon.yaml,
      conf/experiment/wang_fig9.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_weights.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/henon.yaml,
      conf/tune/none.yaml, datasets/henon.npz, results/code/simulate_wang_fig9.txt]
    params: [wang_fig9]
    outs:
    - results/wang_fig9/run.json: {cache: false, persist: true}
    - results/wang_fig9/jobs: {cache: false, persist: true}
  wang_fig9:
    cmd: python run.py report results/wang_fig9
    deps: [results/wang_fig9/run.json, results/wang_fig9/jobs, results/code/wang_fig9.txt, src/plastica/report/templates]
    outs:
    - results/wang_fig9/trials.csv: {cache: false}
    - results/wang_fig9/summary.csv: {cache: false}
    - results/wang_fig9/differences.csv: {cache: false}
    - results/wang_fig9/answer.json: {cache: false}
    - results/wang_fig9/summary.md: {cache: false}
    - results/wang_fig9/report.html: {cache: false}
    - results/wang_fig9/tables: {cache: false}
    - results/wang_fig9/figures: {cache: false}
    - results/wang_fig9/methods: {cache: false}
    metrics: [results/wang_fig9/headline.json]
  simulate_wang_table2:
    cmd: python pipelines/simulate.py wang_table2
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/shared/wang_table.yaml, conf/experiment/wang_table2.yaml, conf/model/esn.yaml,
      conf/model/growing.yaml, conf/model/gru.yaml, conf/model/leaky.yaml, conf/model/sigmoid.yaml,
      conf/published/source/wang2021.yaml, conf/published/wang_table2.yaml, conf/readout/pinv.yaml,
      conf/readout/polynomial.yaml, conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/narma10.yaml,
      conf/tune/none.yaml, datasets/narma10.npz, results/code/simulate_wang_table2.txt]
    params: [wang_table2]
    outs:
    - results/wang_table2/run.json: {cache: false, persist: true}
    - results/wang_table2/jobs: {cache: false, persist: true}
  wang_table2:
    cmd: python run.py report results/wang_table2
    deps: [results/wang_table2/run.json, results/wang_table2/jobs, results/code/wang_table2.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table2/trials.csv: {cache: false}
    - results/wang_table2/summary.csv: {cache: false}
    - results/wang_table2/differences.csv: {cache: false}
    - results/wang_table2/answer.json: {cache: false}
    - results/wang_table2/summary.md: {cache: false}
    - results/wang_table2/report.html: {cache: false}
    - results/wang_table2/tables: {cache: false}
    - results/wang_table2/figures: {cache: false}
    - results/wang_table2/methods: {cache: false}
    metrics: [results/wang_table2/headline.json]
  simulate_wang_table2_penalty:
    cmd: python pipelines/simulate.py wang_table2_penalty
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_table2_penalty.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/none.yaml,
      conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/narma10.yaml, conf/tune/none.yaml,
      datasets/narma10.npz, results/code/simulate_wang_table2_penalty.txt]
    params: [wang_table2_penalty]
    outs:
    - results/wang_table2_penalty/run.json: {cache: false, persist: true}
    - results/wang_table2_penalty/jobs: {cache: false, persist: true}
  wang_table2_penalty:
    cmd: python run.py report results/wang_table2_penalty
    deps: [results/wang_table2_penalty/run.json, results/wang_table2_penalty/jobs, results/code/wang_table2_penalty.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table2_penalty/trials.csv: {cache: false}
    - results/wang_table2_penalty/summary.csv: {cache: false}
    - results/wang_table2_penalty/differences.csv: {cache: false}
    - results/wang_table2_penalty/answer.json: {cache: false}
    - results/wang_table2_penalty/summary.md: {cache: false}
    - results/wang_table2_penalty/report.html: {cache: false}
    - results/wang_table2_penalty/tables: {cache: false}
    - results/wang_table2_penalty/figures: {cache: false}
    - results/wang_table2_penalty/methods: {cache: false}
    metrics: [results/wang_table2_penalty/headline.json]
  simulate_wang_table2_tuned:
    cmd: python pipelines/simulate.py wang_table2_tuned
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/shared/wang_tuned.yaml, conf/experiment/wang_table2_tuned.yaml, conf/model/esn.yaml,
      conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml, conf/published/wang_tuned.yaml,
      conf/readout/ridge_cv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/none.yaml,
      conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/narma10.yaml, conf/tune/none.yaml,
      conf/tune/optuna.yaml, datasets/narma10.npz, results/code/simulate_wang_table2_tuned.txt]
    params: [wang_table2_tuned]
    outs:
    - results/wang_table2_tuned/run.json: {cache: false, persist: true}
    - results/wang_table2_tuned/jobs: {cache: false, persist: true}
  wang_table2_tuned:
    cmd: python run.py report results/wang_table2_tuned
    deps: [results/wang_table2_tuned/run.json, results/wang_table2_tuned/jobs, results/code/wang_table2_tuned.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table2_tuned/trials.csv: {cache: false}
    - results/wang_table2_tuned/summary.csv: {cache: false}
    - results/wang_table2_tuned/differences.csv: {cache: false}
    - results/wang_table2_tuned/answer.json: {cache: false}
    - results/wang_table2_tuned/summary.md: {cache: false}
    - results/wang_table2_tuned/report.html: {cache: false}
    - results/wang_table2_tuned/tables: {cache: false}
    - results/wang_table2_tuned/figures: {cache: false}
    - results/wang_table2_tuned/methods: {cache: false}
    metrics: [results/wang_table2_tuned/headline.json]
  simulate_wang_table3:
    cmd: python pipelines/simulate.py wang_table3
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_henon.yaml,
      conf/experiment/shared/wang_table.yaml, conf/experiment/wang_table3.yaml, conf/model/esn.yaml,
      conf/model/growing.yaml, conf/model/gru.yaml, conf/model/leaky.yaml, conf/model/sigmoid.yaml,
      conf/published/source/wang2021.yaml, conf/published/wang_table3.yaml, conf/readout/pinv.yaml,
      conf/readout/polynomial.yaml, conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/henon.yaml,
      conf/tune/none.yaml, datasets/henon.npz, results/code/simulate_wang_table3.txt]
    params: [wang_table3]
    outs:
    - results/wang_table3/run.json: {cache: false, persist: true}
    - results/wang_table3/jobs: {cache: false, persist: true}
  wang_table3:
    cmd: python run.py report results/wang_table3
    deps: [results/wang_table3/run.json, results/wang_table3/jobs, results/code/wang_table3.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table3/trials.csv: {cache: false}
    - results/wang_table3/summary.csv: {cache: false}
    - results/wang_table3/differences.csv: {cache: false}
    - results/wang_table3/answer.json: {cache: false}
    - results/wang_table3/summary.md: {cache: false}
    - results/wang_table3/report.html: {cache: false}
    - results/wang_table3/tables: {cache: false}
    - results/wang_table3/figures: {cache: false}
    - results/wang_table3/methods: {cache: false}
    metrics: [results/wang_table3/headline.json]
  simulate_wang_table4:
    cmd: python pipelines/simulate.py wang_table4
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_lorenz.yaml,
      conf/experiment/shared/wang_table.yaml, conf/experiment/wang_table4.yaml, conf/model/esn.yaml,
      conf/model/growing.yaml, conf/model/gru.yaml, conf/model/leaky.yaml, conf/model/sigmoid.yaml,
      conf/published/source/wang2021.yaml, conf/published/wang_table4.yaml, conf/readout/pinv.yaml,
      conf/readout/polynomial.yaml, conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/lorenz.yaml,
      conf/tune/none.yaml, datasets/lorenz.npz, results/code/simulate_wang_table4.txt]
    params: [wang_table4]
    outs:
    - results/wang_table4/run.json: {cache: false, persist: true}
    - results/wang_table4/jobs: {cache: false, persist: true}
  wang_table4:
    cmd: python run.py report results/wang_table4
    deps: [results/wang_table4/run.json, results/wang_table4/jobs, results/code/wang_table4.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table4/trials.csv: {cache: false}
    - results/wang_table4/summary.csv: {cache: false}
    - results/wang_table4/differences.csv: {cache: false}
    - results/wang_table4/answer.json: {cache: false}
    - results/wang_table4/summary.md: {cache: false}
    - results/wang_table4/report.html: {cache: false}
    - results/wang_table4/tables: {cache: false}
    - results/wang_table4/figures: {cache: false}
    - results/wang_table4/methods: {cache: false}
    metrics: [results/wang_table4/headline.json]
  simulate_wang_table4_penalty:
    cmd: python pipelines/simulate.py wang_table4_penalty
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_lorenz.yaml,
      conf/experiment/wang_table4_penalty.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/none.yaml,
      conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/lorenz.yaml, conf/tune/none.yaml,
      datasets/lorenz.npz, results/code/simulate_wang_table4_penalty.txt]
    params: [wang_table4_penalty]
    outs:
    - results/wang_table4_penalty/run.json: {cache: false, persist: true}
    - results/wang_table4_penalty/jobs: {cache: false, persist: true}
  wang_table4_penalty:
    cmd: python run.py report results/wang_table4_penalty
    deps: [results/wang_table4_penalty/run.json, results/wang_table4_penalty/jobs, results/code/wang_table4_penalty.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table4_penalty/trials.csv: {cache: false}
    - results/wang_table4_penalty/summary.csv: {cache: false}
    - results/wang_table4_penalty/differences.csv: {cache: false}
    - results/wang_table4_penalty/answer.json: {cache: false}
    - results/wang_table4_penalty/summary.md: {cache: false}
    - results/wang_table4_penalty/report.html: {cache: false}
    - results/wang_table4_penalty/tables: {cache: false}
    - results/wang_table4_penalty/figures: {cache: false}
    - results/wang_table4_penalty/methods: {cache: false}
    metrics: [results/wang_table4_penalty/headline.json]
  simulate_wang_table4_tuned:
    cmd: python pipelines/simulate.py wang_table4_tuned
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_lorenz.yaml,
      conf/experiment/shared/wang_tuned.yaml, conf/experiment/wang_table4_tuned.yaml, conf/model/esn.yaml,
      conf/model/sigmoid.yaml, conf/readout/ridge_cv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/lorenz.yaml,
      conf/tune/none.yaml, conf/tune/optuna.yaml, datasets/lorenz.npz, results/code/simulate_wang_table4_tuned.txt]
    params: [wang_table4_tuned]
    outs:
    - results/wang_table4_tuned/run.json: {cache: false, persist: true}
    - results/wang_table4_tuned/jobs: {cache: false, persist: true}
  wang_table4_tuned:
    cmd: python run.py report results/wang_table4_tuned
    deps: [results/wang_table4_tuned/run.json, results/wang_table4_tuned/jobs, results/code/wang_table4_tuned.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table4_tuned/trials.csv: {cache: false}
    - results/wang_table4_tuned/summary.csv: {cache: false}
    - results/wang_table4_tuned/differences.csv: {cache: false}
    - results/wang_table4_tuned/answer.json: {cache: false}
    - results/wang_table4_tuned/summary.md: {cache: false}
    - results/wang_table4_tuned/report.html: {cache: false}
    - results/wang_table4_tuned/tables: {cache: false}
    - results/wang_table4_tuned/figures: {cache: false}
    - results/wang_table4_tuned/methods: {cache: false}
    metrics: [results/wang_table4_tuned/headline.json]
  simulate_wang_table5:
    cmd: python pipelines/simulate.py wang_table5
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_eeg_eye.yaml,
      conf/experiment/shared/wang_table.yaml, conf/experiment/wang_table5.yaml, conf/model/esn.yaml,
      conf/model/growing.yaml, conf/model/gru.yaml, conf/model/leaky.yaml, conf/model/sigmoid.yaml,
      conf/published/source/wang2021.yaml, conf/published/wang_table5.yaml, conf/readout/pinv.yaml,
      conf/readout/polynomial.yaml, conf/readout/ridge.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml, conf/task/classify.yaml,
      conf/task/eeg_eye.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml, conf/tune/none.yaml,
      data, results/code/simulate_wang_table5.txt]
    params: [wang_table5]
    outs:
    - results/wang_table5/run.json: {cache: false, persist: true}
    - results/wang_table5/jobs: {cache: false, persist: true}
  wang_table5:
    cmd: python run.py report results/wang_table5
    deps: [results/wang_table5/run.json, results/wang_table5/jobs, results/code/wang_table5.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table5/trials.csv: {cache: false}
    - results/wang_table5/summary.csv: {cache: false}
    - results/wang_table5/differences.csv: {cache: false}
    - results/wang_table5/answer.json: {cache: false}
    - results/wang_table5/summary.md: {cache: false}
    - results/wang_table5/report.html: {cache: false}
    - results/wang_table5/tables: {cache: false}
    - results/wang_table5/figures: {cache: false}
    - results/wang_table5/methods: {cache: false}
    metrics: [results/wang_table5/headline.json]
  simulate_nikitin_fig10:
    cmd: python pipelines/simulate.py nikitin_fig10
    deps: [conf/config.yaml, conf/experiment/nikitin_fig10.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_fig10.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml, conf/rule/hss.yaml,
      conf/rule/ppd.yaml, conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/changing_target.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_fig10.txt]
    params: [nikitin_fig10]
    outs:
    - results/nikitin_fig10/run.json: {cache: false, persist: true}
    - results/nikitin_fig10/jobs: {cache: false, persist: true}
  nikitin_fig10:
    cmd: python run.py report results/nikitin_fig10
    deps: [results/nikitin_fig10/run.json, results/nikitin_fig10/jobs, results/code/nikitin_fig10.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_fig10/trials.csv: {cache: false}
    - results/nikitin_fig10/summary.csv: {cache: false}
    - results/nikitin_fig10/differences.csv: {cache: false}
    - results/nikitin_fig10/answer.json: {cache: false}
    - results/nikitin_fig10/summary.md: {cache: false}
    - results/nikitin_fig10/report.html: {cache: false}
    - results/nikitin_fig10/tables: {cache: false}
    - results/nikitin_fig10/figures: {cache: false}
    - results/nikitin_fig10/methods: {cache: false}
    metrics: [results/nikitin_fig10/headline.json]
  simulate_nikitin_fig5:
    cmd: python pipelines/simulate.py nikitin_fig5
    deps: [conf/config.yaml, conf/experiment/nikitin_fig5.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_fig5.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml, conf/rule/hss.yaml,
      conf/rule/ppd.yaml, conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/constant.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_fig5.txt]
    params: [nikitin_fig5]
    outs:
    - results/nikitin_fig5/run.json: {cache: false, persist: true}
    - results/nikitin_fig5/jobs: {cache: false, persist: true}
  nikitin_fig5:
    cmd: python run.py report results/nikitin_fig5
    deps: [results/nikitin_fig5/run.json, results/nikitin_fig5/jobs, results/code/nikitin_fig5.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_fig5/trials.csv: {cache: false}
    - results/nikitin_fig5/summary.csv: {cache: false}
    - results/nikitin_fig5/differences.csv: {cache: false}
    - results/nikitin_fig5/answer.json: {cache: false}
    - results/nikitin_fig5/summary.md: {cache: false}
    - results/nikitin_fig5/report.html: {cache: false}
    - results/nikitin_fig5/tables: {cache: false}
    - results/nikitin_fig5/figures: {cache: false}
    - results/nikitin_fig5/methods: {cache: false}
    metrics: [results/nikitin_fig5/headline.json]
  simulate_nikitin_fig6:
    cmd: python pipelines/simulate.py nikitin_fig6
    deps: [conf/config.yaml, conf/experiment/nikitin_fig6.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_fig6.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml, conf/rule/hss.yaml,
      conf/rule/ppd.yaml, conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/bursts.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_fig6.txt]
    params: [nikitin_fig6]
    outs:
    - results/nikitin_fig6/run.json: {cache: false, persist: true}
    - results/nikitin_fig6/jobs: {cache: false, persist: true}
  nikitin_fig6:
    cmd: python run.py report results/nikitin_fig6
    deps: [results/nikitin_fig6/run.json, results/nikitin_fig6/jobs, results/code/nikitin_fig6.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_fig6/trials.csv: {cache: false}
    - results/nikitin_fig6/summary.csv: {cache: false}
    - results/nikitin_fig6/differences.csv: {cache: false}
    - results/nikitin_fig6/answer.json: {cache: false}
    - results/nikitin_fig6/summary.md: {cache: false}
    - results/nikitin_fig6/report.html: {cache: false}
    - results/nikitin_fig6/tables: {cache: false}
    - results/nikitin_fig6/figures: {cache: false}
    - results/nikitin_fig6/methods: {cache: false}
    metrics: [results/nikitin_fig6/headline.json]
  simulate_nikitin_fig7:
    cmd: python pipelines/simulate.py nikitin_fig7
    deps: [conf/config.yaml, conf/experiment/nikitin_fig7.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_fig7.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml, conf/rule/hss.yaml,
      conf/rule/ppd.yaml, conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/dendritic_bursts.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_fig7.txt]
    params: [nikitin_fig7]
    outs:
    - results/nikitin_fig7/run.json: {cache: false, persist: true}
    - results/nikitin_fig7/jobs: {cache: false, persist: true}
  nikitin_fig7:
    cmd: python run.py report results/nikitin_fig7
    deps: [results/nikitin_fig7/run.json, results/nikitin_fig7/jobs, results/code/nikitin_fig7.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_fig7/trials.csv: {cache: false}
    - results/nikitin_fig7/summary.csv: {cache: false}
    - results/nikitin_fig7/differences.csv: {cache: false}
    - results/nikitin_fig7/answer.json: {cache: false}
    - results/nikitin_fig7/summary.md: {cache: false}
    - results/nikitin_fig7/report.html: {cache: false}
    - results/nikitin_fig7/tables: {cache: false}
    - results/nikitin_fig7/figures: {cache: false}
    - results/nikitin_fig7/methods: {cache: false}
    metrics: [results/nikitin_fig7/headline.json]
  simulate_nikitin_fig8:
    cmd: python pipelines/simulate.py nikitin_fig8
    deps: [conf/config.yaml, conf/experiment/nikitin_fig8.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_fig8.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml, conf/rule/ppd.yaml,
      conf/scenario/none.yaml, conf/task/dendritic_bursts.yaml, conf/tune/none.yaml, results/code/simulate_nikitin_fig8.txt]
    params: [nikitin_fig8]
    outs:
    - results/nikitin_fig8/run.json: {cache: false, persist: true}
    - results/nikitin_fig8/jobs: {cache: false, persist: true}
  nikitin_fig8:
    cmd: python run.py report results/nikitin_fig8
    deps: [results/nikitin_fig8/run.json, results/nikitin_fig8/jobs, results/code/nikitin_fig8.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_fig8/trials.csv: {cache: false}
    - results/nikitin_fig8/summary.csv: {cache: false}
    - results/nikitin_fig8/differences.csv: {cache: false}
    - results/nikitin_fig8/answer.json: {cache: false}
    - results/nikitin_fig8/summary.md: {cache: false}
    - results/nikitin_fig8/report.html: {cache: false}
    - results/nikitin_fig8/tables: {cache: false}
    - results/nikitin_fig8/figures: {cache: false}
    - results/nikitin_fig8/methods: {cache: false}
    metrics: [results/nikitin_fig8/headline.json]
  simulate_nikitin_fig9:
    cmd: python pipelines/simulate.py nikitin_fig9
    deps: [conf/config.yaml, conf/experiment/nikitin_fig9.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_fig9.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml, conf/rule/hss.yaml,
      conf/rule/ppd.yaml, conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/correlated.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_fig9.txt]
    params: [nikitin_fig9]
    outs:
    - results/nikitin_fig9/run.json: {cache: false, persist: true}
    - results/nikitin_fig9/jobs: {cache: false, persist: true}
  nikitin_fig9:
    cmd: python run.py report results/nikitin_fig9
    deps: [results/nikitin_fig9/run.json, results/nikitin_fig9/jobs, results/code/nikitin_fig9.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_fig9/trials.csv: {cache: false}
    - results/nikitin_fig9/summary.csv: {cache: false}
    - results/nikitin_fig9/differences.csv: {cache: false}
    - results/nikitin_fig9/answer.json: {cache: false}
    - results/nikitin_fig9/summary.md: {cache: false}
    - results/nikitin_fig9/report.html: {cache: false}
    - results/nikitin_fig9/tables: {cache: false}
    - results/nikitin_fig9/figures: {cache: false}
    - results/nikitin_fig9/methods: {cache: false}
    metrics: [results/nikitin_fig9/headline.json]
  simulate_nikitin_table2:
    cmd: python pipelines/simulate.py nikitin_table2
    deps: [conf/config.yaml, conf/experiment/nikitin_table2.yaml, conf/experiment/shared/nikitin.yaml,
      conf/model/izhikevich.yaml, conf/published/nikitin_table2.yaml, conf/published/source/nikitin2021.yaml,
      conf/readout/ridge.yaml, conf/rule/hss.yaml, conf/rule/ppd.yaml, conf/rule/stdp.yaml,
      conf/scenario/none.yaml, conf/task/changing_target.yaml, conf/task/correlated.yaml, conf/tune/none.yaml,
      results/code/simulate_nikitin_table2.txt]
    params: [nikitin_table2]
    outs:
    - results/nikitin_table2/run.json: {cache: false, persist: true}
    - results/nikitin_table2/jobs: {cache: false, persist: true}
  nikitin_table2:
    cmd: python run.py report results/nikitin_table2
    deps: [results/nikitin_table2/run.json, results/nikitin_table2/jobs, results/code/nikitin_table2.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_table2/trials.csv: {cache: false}
    - results/nikitin_table2/summary.csv: {cache: false}
    - results/nikitin_table2/differences.csv: {cache: false}
    - results/nikitin_table2/answer.json: {cache: false}
    - results/nikitin_table2/summary.md: {cache: false}
    - results/nikitin_table2/report.html: {cache: false}
    - results/nikitin_table2/tables: {cache: false}
    - results/nikitin_table2/figures: {cache: false}
    - results/nikitin_table2/methods: {cache: false}
    metrics: [results/nikitin_table2/headline.json]
  simulate_nikitin_table2_constants:
    cmd: python pipelines/simulate.py nikitin_table2_constants
    deps: [conf/config.yaml, conf/experiment/nikitin_table2.yaml, conf/experiment/nikitin_table2_constants.yaml,
      conf/experiment/shared/nikitin.yaml, conf/model/izhikevich.yaml, conf/published/nikitin_table2.yaml,
      conf/published/source/nikitin2021.yaml, conf/readout/ridge.yaml, conf/rule/hss.yaml, conf/rule/ppd.yaml,
      conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/changing_target.yaml, conf/task/correlated.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_table2_constants.txt]
    params: [nikitin_table2_constants]
    outs:
    - results/nikitin_table2_constants/run.json: {cache: false, persist: true}
    - results/nikitin_table2_constants/jobs: {cache: false, persist: true}
  nikitin_table2_constants:
    cmd: python run.py report results/nikitin_table2_constants
    deps: [results/nikitin_table2_constants/run.json, results/nikitin_table2_constants/jobs,
      results/code/nikitin_table2_constants.txt, src/plastica/report/templates]
    outs:
    - results/nikitin_table2_constants/trials.csv: {cache: false}
    - results/nikitin_table2_constants/summary.csv: {cache: false}
    - results/nikitin_table2_constants/differences.csv: {cache: false}
    - results/nikitin_table2_constants/answer.json: {cache: false}
    - results/nikitin_table2_constants/summary.md: {cache: false}
    - results/nikitin_table2_constants/report.html: {cache: false}
    - results/nikitin_table2_constants/tables: {cache: false}
    - results/nikitin_table2_constants/figures: {cache: false}
    - results/nikitin_table2_constants/methods: {cache: false}
    metrics: [results/nikitin_table2_constants/headline.json]
  simulate_cazalets_readings:
    cmd: python pipelines/simulate.py cazalets_readings
    deps: [conf/config.yaml, conf/experiment/cazalets_readings.yaml, conf/experiment/cazalets_table2.yaml,
      conf/experiment/cazalets_table2_notebook.yaml, conf/experiment/cazalets_table3.yaml, conf/experiment/cazalets_table3_notebook.yaml,
      conf/model/excitatory.yaml, conf/published/cazalets_table2.yaml, conf/published/cazalets_table3.yaml,
      conf/published/source/cazalets2023.yaml, conf/readings/cazalets2023.yaml, conf/readout/ridge.yaml,
      conf/rule/hadsp.yaml, conf/rule/hadsp_notebook.yaml, conf/rule/random.yaml, conf/rule/random_notebook.yaml,
      conf/scenario/none.yaml, conf/task/mg17.yaml, conf/task/mg17_band.yaml, conf/task/mg30.yaml,
      conf/task/mg30_band.yaml, conf/tune/none.yaml, datasets/mg17.npz, datasets/mg17_band.npz,
      datasets/mg30.npz, datasets/mg30_band.npz, results/code/simulate_cazalets_readings.txt]
    params: [cazalets_readings]
    outs:
    - results/cazalets_readings/run.json: {cache: false, persist: true}
    - results/cazalets_readings/jobs: {cache: false, persist: true}
  cazalets_readings:
    cmd: python run.py report results/cazalets_readings
    deps: [results/cazalets_readings/run.json, results/cazalets_readings/jobs, results/code/cazalets_readings.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_readings/trials.csv: {cache: false}
    - results/cazalets_readings/summary.csv: {cache: false}
    - results/cazalets_readings/differences.csv: {cache: false}
    - results/cazalets_readings/answer.json: {cache: false}
    - results/cazalets_readings/summary.md: {cache: false}
    - results/cazalets_readings/report.html: {cache: false}
    - results/cazalets_readings/tables: {cache: false}
    - results/cazalets_readings/figures: {cache: false}
    - results/cazalets_readings/methods: {cache: false}
    metrics: [results/cazalets_readings/headline.json]
  simulate_cazalets_scaling:
    cmd: python pipelines/simulate.py cazalets_scaling
    deps: [conf/config.yaml, conf/experiment/cazalets_scaling.yaml, conf/model/excitatory.yaml,
      conf/published/cazalets_scaling.yaml, conf/published/source/cazalets2023.yaml, conf/readout/ridge.yaml,
      conf/rule/hadsp.yaml, conf/rule/hadsp_notebook.yaml, conf/rule/random_notebook.yaml, conf/scenario/none.yaml,
      conf/task/mg17.yaml, conf/task/mg17_band.yaml, conf/task/mg30.yaml, conf/task/mg30_band.yaml,
      conf/tune/none.yaml, datasets/mg17.npz, datasets/mg17_band.npz, datasets/mg30.npz, datasets/mg30_band.npz,
      results/code/simulate_cazalets_scaling.txt]
    params: [cazalets_scaling]
    outs:
    - results/cazalets_scaling/run.json: {cache: false, persist: true}
    - results/cazalets_scaling/jobs: {cache: false, persist: true}
  cazalets_scaling:
    cmd: python run.py report results/cazalets_scaling
    deps: [results/cazalets_scaling/run.json, results/cazalets_scaling/jobs, results/code/cazalets_scaling.txt,
      src/plastica/report/templates]
    outs:
    - results/cazalets_scaling/trials.csv: {cache: false}
    - results/cazalets_scaling/summary.csv: {cache: false}
    - results/cazalets_scaling/differences.csv: {cache: false}
    - results/cazalets_scaling/answer.json: {cache: false}
    - results/cazalets_scaling/summary.md: {cache: false}
    - results/cazalets_scaling/report.html: {cache: false}
    - results/cazalets_scaling/tables: {cache: false}
    - results/cazalets_scaling/figures: {cache: false}
    - results/cazalets_scaling/methods: {cache: false}
    metrics: [results/cazalets_scaling/headline.json]
  simulate_morales_epochs:
    cmd: python pipelines/simulate.py morales_epochs
    deps: [conf/config.yaml, conf/experiment/morales_epochs.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_epochs.yaml, conf/published/source/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/scenario/none.yaml, conf/task/mg17_free.yaml,
      conf/task/mg30_free.yaml, conf/tune/none.yaml, datasets/mg17.npz, datasets/mg30.npz, results/code/simulate_morales_epochs.txt]
    params: [morales_epochs]
    outs:
    - results/morales_epochs/run.json: {cache: false, persist: true}
    - results/morales_epochs/jobs: {cache: false, persist: true}
  morales_epochs:
    cmd: python run.py report results/morales_epochs
    deps: [results/morales_epochs/run.json, results/morales_epochs/jobs, results/code/morales_epochs.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_epochs/trials.csv: {cache: false}
    - results/morales_epochs/summary.csv: {cache: false}
    - results/morales_epochs/differences.csv: {cache: false}
    - results/morales_epochs/answer.json: {cache: false}
    - results/morales_epochs/summary.md: {cache: false}
    - results/morales_epochs/report.html: {cache: false}
    - results/morales_epochs/tables: {cache: false}
    - results/morales_epochs/figures: {cache: false}
    - results/morales_epochs/methods: {cache: false}
    metrics: [results/morales_epochs/headline.json]
  simulate_morales_origins:
    cmd: python pipelines/simulate.py morales_origins
    deps: [conf/config.yaml, conf/experiment/morales_origins.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_origins.yaml, conf/published/source/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/rule/none.yaml, conf/scenario/none.yaml,
      conf/task/mg17_free.yaml, conf/task/mg30_free.yaml, conf/task/mg30_origins.yaml, conf/tune/none.yaml,
      datasets/mg30.npz, results/code/simulate_morales_origins.txt]
    params: [morales_origins]
    outs:
    - results/morales_origins/run.json: {cache: false, persist: true}
    - results/morales_origins/jobs: {cache: false, persist: true}
  morales_origins:
    cmd: python run.py report results/morales_origins
    deps: [results/morales_origins/run.json, results/morales_origins/jobs, results/code/morales_origins.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_origins/trials.csv: {cache: false}
    - results/morales_origins/summary.csv: {cache: false}
    - results/morales_origins/differences.csv: {cache: false}
    - results/morales_origins/answer.json: {cache: false}
    - results/morales_origins/summary.md: {cache: false}
    - results/morales_origins/report.html: {cache: false}
    - results/morales_origins/tables: {cache: false}
    - results/morales_origins/figures: {cache: false}
    - results/morales_origins/methods: {cache: false}
    metrics: [results/morales_origins/headline.json]
  simulate_morales_readings:
    cmd: python pipelines/simulate.py morales_readings
    deps: [conf/config.yaml, conf/experiment/morales_fig2.yaml, conf/experiment/morales_orders.yaml,
      conf/experiment/morales_readings.yaml, conf/experiment/morales_table1.yaml, conf/experiment/shared/morales.yaml,
      conf/model/esn.yaml, conf/published/morales_fig2.yaml, conf/published/morales_orders.yaml,
      conf/published/morales_table1.yaml, conf/published/source/morales2021.yaml, conf/readings/morales2021.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml,
      conf/rule/anti_hebbian_with_ip.yaml, conf/rule/anti_oja.yaml, conf/rule/ip.yaml, conf/rule/ip_anti_hebbian.yaml,
      conf/rule/none.yaml, conf/scenario/none.yaml, conf/task/mg17_free.yaml, conf/task/mg30_free.yaml,
      conf/tune/none.yaml, datasets/mg17.npz, datasets/mg30.npz, results/code/simulate_morales_readings.txt]
    params: [morales_readings]
    outs:
    - results/morales_readings/run.json: {cache: false, persist: true}
    - results/morales_readings/jobs: {cache: false, persist: true}
  morales_readings:
    cmd: python run.py report results/morales_readings
    deps: [results/morales_readings/run.json, results/morales_readings/jobs, results/code/morales_readings.txt,
      src/plastica/report/templates]
    outs:
    - results/morales_readings/trials.csv: {cache: false}
    - results/morales_readings/summary.csv: {cache: false}
    - results/morales_readings/differences.csv: {cache: false}
    - results/morales_readings/answer.json: {cache: false}
    - results/morales_readings/summary.md: {cache: false}
    - results/morales_readings/report.html: {cache: false}
    - results/morales_readings/tables: {cache: false}
    - results/morales_readings/figures: {cache: false}
    - results/morales_readings/methods: {cache: false}
    metrics: [results/morales_readings/headline.json]
  simulate_nikitin_readings:
    cmd: python pipelines/simulate.py nikitin_readings
    deps: [conf/config.yaml, conf/experiment/nikitin_fig10.yaml, conf/experiment/nikitin_fig7.yaml,
      conf/experiment/nikitin_fig8.yaml, conf/experiment/nikitin_fig9.yaml, conf/experiment/nikitin_readings.yaml,
      conf/experiment/nikitin_table2.yaml, conf/experiment/shared/nikitin.yaml, conf/model/izhikevich.yaml,
      conf/published/nikitin_fig10.yaml, conf/published/nikitin_fig7.yaml, conf/published/nikitin_fig8.yaml,
      conf/published/nikitin_fig9.yaml, conf/published/nikitin_table2.yaml, conf/published/source/nikitin2021.yaml,
      conf/readings/nikitin2021.yaml, conf/readout/ridge.yaml, conf/rule/esn_control.yaml, conf/rule/ffda.yaml,
      conf/rule/hss.yaml, conf/rule/ppd.yaml, conf/rule/stdp.yaml, conf/scenario/none.yaml,
      conf/task/changing_target.yaml, conf/task/correlated.yaml, conf/task/dendritic_bursts.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_readings.txt]
    params: [nikitin_readings]
    outs:
    - results/nikitin_readings/run.json: {cache: false, persist: true}
    - results/nikitin_readings/jobs: {cache: false, persist: true}
  nikitin_readings:
    cmd: python run.py report results/nikitin_readings
    deps: [results/nikitin_readings/run.json, results/nikitin_readings/jobs, results/code/nikitin_readings.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_readings/trials.csv: {cache: false}
    - results/nikitin_readings/summary.csv: {cache: false}
    - results/nikitin_readings/differences.csv: {cache: false}
    - results/nikitin_readings/answer.json: {cache: false}
    - results/nikitin_readings/summary.md: {cache: false}
    - results/nikitin_readings/report.html: {cache: false}
    - results/nikitin_readings/tables: {cache: false}
    - results/nikitin_readings/figures: {cache: false}
    - results/nikitin_readings/methods: {cache: false}
    metrics: [results/nikitin_readings/headline.json]
  simulate_nikitin_table2_choices:
    cmd: python pipelines/simulate.py nikitin_table2_choices
    deps: [conf/config.yaml, conf/experiment/nikitin_table2.yaml, conf/experiment/nikitin_table2_choices.yaml,
      conf/experiment/shared/nikitin.yaml, conf/model/izhikevich.yaml, conf/published/nikitin_table2.yaml,
      conf/published/source/nikitin2021.yaml, conf/readout/ridge.yaml, conf/rule/hss.yaml, conf/rule/ppd.yaml,
      conf/rule/stdp.yaml, conf/scenario/none.yaml, conf/task/changing_target.yaml, conf/task/correlated.yaml,
      conf/tune/none.yaml, results/code/simulate_nikitin_table2_choices.txt]
    params: [nikitin_table2_choices]
    outs:
    - results/nikitin_table2_choices/run.json: {cache: false, persist: true}
    - results/nikitin_table2_choices/jobs: {cache: false, persist: true}
  nikitin_table2_choices:
    cmd: python run.py report results/nikitin_table2_choices
    deps: [results/nikitin_table2_choices/run.json, results/nikitin_table2_choices/jobs, results/code/nikitin_table2_choices.txt,
      src/plastica/report/templates]
    outs:
    - results/nikitin_table2_choices/trials.csv: {cache: false}
    - results/nikitin_table2_choices/summary.csv: {cache: false}
    - results/nikitin_table2_choices/differences.csv: {cache: false}
    - results/nikitin_table2_choices/answer.json: {cache: false}
    - results/nikitin_table2_choices/summary.md: {cache: false}
    - results/nikitin_table2_choices/report.html: {cache: false}
    - results/nikitin_table2_choices/tables: {cache: false}
    - results/nikitin_table2_choices/figures: {cache: false}
    - results/nikitin_table2_choices/methods: {cache: false}
    metrics: [results/nikitin_table2_choices/headline.json]
  simulate_wang_bias:
    cmd: python pipelines/simulate.py wang_bias
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_bias.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_bias.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml,
      conf/rule/ip_subtracted.yaml, conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/rule/synergistic_subtracted.yaml,
      conf/scenario/none.yaml, conf/task/classify.yaml, conf/task/eeg_eye.yaml, conf/task/henon.yaml,
      conf/task/lorenz.yaml, conf/task/narma10.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml,
      conf/tune/none.yaml, data, datasets/henon.npz, datasets/lorenz.npz, datasets/narma10.npz,
      results/code/simulate_wang_bias.txt]
    params: [wang_bias]
    outs:
    - results/wang_bias/run.json: {cache: false, persist: true}
    - results/wang_bias/jobs: {cache: false, persist: true}
  wang_bias:
    cmd: python run.py report results/wang_bias
    deps: [results/wang_bias/run.json, results/wang_bias/jobs, results/code/wang_bias.txt, src/plastica/report/templates]
    outs:
    - results/wang_bias/trials.csv: {cache: false}
    - results/wang_bias/summary.csv: {cache: false}
    - results/wang_bias/differences.csv: {cache: false}
    - results/wang_bias/answer.json: {cache: false}
    - results/wang_bias/summary.md: {cache: false}
    - results/wang_bias/report.html: {cache: false}
    - results/wang_bias/tables: {cache: false}
    - results/wang_bias/figures: {cache: false}
    - results/wang_bias/methods: {cache: false}
    metrics: [results/wang_bias/headline.json]
  simulate_wang_epochs:
    cmd: python pipelines/simulate.py wang_epochs
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_epochs.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_epochs.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml, conf/scenario/none.yaml,
      conf/task/classify.yaml, conf/task/eeg_eye.yaml, conf/task/henon.yaml, conf/task/lorenz.yaml,
      conf/task/narma10.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml, conf/tune/none.yaml,
      data, datasets/henon.npz, datasets/lorenz.npz, datasets/narma10.npz, results/code/simulate_wang_epochs.txt]
    params: [wang_epochs]
    outs:
    - results/wang_epochs/run.json: {cache: false, persist: true}
    - results/wang_epochs/jobs: {cache: false, persist: true}
  wang_epochs:
    cmd: python run.py report results/wang_epochs
    deps: [results/wang_epochs/run.json, results/wang_epochs/jobs, results/code/wang_epochs.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_epochs/trials.csv: {cache: false}
    - results/wang_epochs/summary.csv: {cache: false}
    - results/wang_epochs/differences.csv: {cache: false}
    - results/wang_epochs/answer.json: {cache: false}
    - results/wang_epochs/summary.md: {cache: false}
    - results/wang_epochs/report.html: {cache: false}
    - results/wang_epochs/tables: {cache: false}
    - results/wang_epochs/figures: {cache: false}
    - results/wang_epochs/methods: {cache: false}
    metrics: [results/wang_epochs/headline.json]
  simulate_wang_readings:
    cmd: python pipelines/simulate.py wang_readings
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_eeg_eye.yaml,
      conf/experiment/shared/wang_henon.yaml, conf/experiment/shared/wang_lorenz.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/shared/wang_table.yaml, conf/experiment/wang_readings.yaml, conf/experiment/wang_table2.yaml,
      conf/experiment/wang_table3.yaml, conf/experiment/wang_table4.yaml, conf/experiment/wang_table5.yaml,
      conf/model/esn.yaml, conf/model/growing.yaml, conf/model/gru.yaml, conf/model/leaky.yaml,
      conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml, conf/published/wang_table2.yaml,
      conf/published/wang_table3.yaml, conf/published/wang_table4.yaml, conf/published/wang_table5.yaml,
      conf/readings/wang2021.yaml, conf/readout/pinv.yaml, conf/readout/polynomial.yaml, conf/readout/ridge.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/none.yaml, conf/rule/synergistic.yaml,
      conf/scenario/none.yaml, conf/task/classify.yaml, conf/task/eeg_eye.yaml, conf/task/henon.yaml,
      conf/task/lorenz.yaml, conf/task/mg17.yaml, conf/task/mg17_band.yaml, conf/task/narma10.yaml,
      conf/task/shared/file.yaml, conf/task/shared/sequences.yaml, conf/tune/none.yaml, data,
      datasets/henon.npz, datasets/lorenz.npz, datasets/mg17.npz, datasets/mg17_band.npz, datasets/narma10.npz,
      results/code/simulate_wang_readings.txt]
    params: [wang_readings]
    outs:
    - results/wang_readings/run.json: {cache: false, persist: true}
    - results/wang_readings/jobs: {cache: false, persist: true}
  wang_readings:
    cmd: python run.py report results/wang_readings
    deps: [results/wang_readings/run.json, results/wang_readings/jobs, results/code/wang_readings.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_readings/trials.csv: {cache: false}
    - results/wang_readings/summary.csv: {cache: false}
    - results/wang_readings/differences.csv: {cache: false}
    - results/wang_readings/answer.json: {cache: false}
    - results/wang_readings/summary.md: {cache: false}
    - results/wang_readings/report.html: {cache: false}
    - results/wang_readings/tables: {cache: false}
    - results/wang_readings/figures: {cache: false}
    - results/wang_readings/methods: {cache: false}
    metrics: [results/wang_readings/headline.json]
  simulate_wang_table2_gap:
    cmd: python pipelines/simulate.py wang_table2_gap
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_table2_gap.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml, conf/published/source/wang2021.yaml,
      conf/published/wang_table2_gap.yaml, conf/readout/pinv.yaml, conf/rule/anti_oja.yaml,
      conf/rule/ip_exponential.yaml, conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml,
      conf/task/narma10.yaml, conf/tune/none.yaml, datasets/narma10.npz, results/code/simulate_wang_table2_gap.txt]
    params: [wang_table2_gap]
    outs:
    - results/wang_table2_gap/run.json: {cache: false, persist: true}
    - results/wang_table2_gap/jobs: {cache: false, persist: true}
  wang_table2_gap:
    cmd: python run.py report results/wang_table2_gap
    deps: [results/wang_table2_gap/run.json, results/wang_table2_gap/jobs, results/code/wang_table2_gap.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table2_gap/trials.csv: {cache: false}
    - results/wang_table2_gap/summary.csv: {cache: false}
    - results/wang_table2_gap/differences.csv: {cache: false}
    - results/wang_table2_gap/answer.json: {cache: false}
    - results/wang_table2_gap/summary.md: {cache: false}
    - results/wang_table2_gap/report.html: {cache: false}
    - results/wang_table2_gap/tables: {cache: false}
    - results/wang_table2_gap/figures: {cache: false}
    - results/wang_table2_gap/methods: {cache: false}
    metrics: [results/wang_table2_gap/headline.json]
  simulate_wang_table2_search:
    cmd: python pipelines/simulate.py wang_table2_search
    deps: [conf/config.yaml, conf/experiment/shared/wang.yaml, conf/experiment/shared/wang_narma10.yaml,
      conf/experiment/wang_table2_search.yaml, conf/model/esn.yaml, conf/model/sigmoid.yaml,
      conf/published/source/wang2021.yaml, conf/published/wang_table2_search.yaml, conf/readout/ridge.yaml,
      conf/rule/anti_oja.yaml, conf/rule/ip_exponential.yaml, conf/rule/synergistic.yaml, conf/scenario/none.yaml,
      conf/task/narma10.yaml, conf/tune/cmaes.yaml, datasets/narma10.npz, results/code/simulate_wang_table2_search.txt]
    params: [wang_table2_search]
    outs:
    - results/wang_table2_search/run.json: {cache: false, persist: true}
    - results/wang_table2_search/jobs: {cache: false, persist: true}
  wang_table2_search:
    cmd: python run.py report results/wang_table2_search
    deps: [results/wang_table2_search/run.json, results/wang_table2_search/jobs, results/code/wang_table2_search.txt,
      src/plastica/report/templates]
    outs:
    - results/wang_table2_search/trials.csv: {cache: false}
    - results/wang_table2_search/summary.csv: {cache: false}
    - results/wang_table2_search/differences.csv: {cache: false}
    - results/wang_table2_search/answer.json: {cache: false}
    - results/wang_table2_search/summary.md: {cache: false}
    - results/wang_table2_search/report.html: {cache: false}
    - results/wang_table2_search/tables: {cache: false}
    - results/wang_table2_search/figures: {cache: false}
    - results/wang_table2_search/methods: {cache: false}
    metrics: [results/wang_table2_search/headline.json]
  simulate_arena:
    cmd: python pipelines/simulate.py arena
    deps: [conf/config.yaml, conf/experiment/arena.yaml, conf/model/balanced.yaml, conf/model/cycle.yaml,
      conf/model/cycle_jumps.yaml, conf/model/deep.yaml, conf/model/es2n.yaml, conf/model/esn.yaml,
      conf/model/excitatory.yaml, conf/model/excitatory_random.yaml, conf/model/multiscale.yaml,
      conf/model/nvar.yaml, conf/model/orthogonal.yaml, conf/model/sigmoid.yaml, conf/readout/auto.yaml,
      conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/anti_hebbian_ip.yaml,
      conf/rule/anti_oja.yaml, conf/rule/flow_control.yaml, conf/rule/hadsp.yaml, conf/rule/hadsp_ip.yaml,
      conf/rule/inhibitory_balance.yaml, conf/rule/ip.yaml, conf/rule/ip_exponential.yaml, conf/rule/mean_hag.yaml,
      conf/rule/none.yaml, conf/rule/synergistic.yaml, conf/rule/variance_hag.yaml, conf/scenario/none.yaml,
      conf/task/arabic_digits.yaml, conf/task/arrow_head.yaml, conf/task/basic_motions.yaml,
      conf/task/beef.yaml, conf/task/chinatown.yaml, conf/task/classify.yaml, conf/task/ering.yaml,
      conf/task/forecast.yaml, conf/task/fsdd.yaml, conf/task/gun_point.yaml, conf/task/italy_power_demand.yaml,
      conf/task/japanese_vowels.yaml, conf/task/lorenz.yaml, conf/task/m3_monthly.yaml, conf/task/memory.yaml,
      conf/task/mg17.yaml, conf/task/mg17_band.yaml, conf/task/mg17_free.yaml, conf/task/mg30_free.yaml,
      conf/task/narma10.yaml, conf/task/shared/file.yaml, conf/task/shared/public.yaml, conf/task/shared/sequences.yaml,
      conf/tune/optuna.yaml, data, datasets/lorenz.npz, datasets/mg17.npz, datasets/mg17_band.npz,
      datasets/mg30.npz, datasets/narma10.npz, results/code/simulate_arena.txt]
    params: [arena]
    outs:
    - results/arena/run.json: {cache: false, persist: true}
    - results/arena/jobs: {cache: false, persist: true}
  arena:
    cmd: python run.py report results/arena
    deps: [results/arena/run.json, results/arena/jobs, results/code/arena.txt, src/plastica/report/templates]
    outs:
    - results/arena/trials.csv: {cache: false}
    - results/arena/summary.csv: {cache: false}
    - results/arena/differences.csv: {cache: false}
    - results/arena/answer.json: {cache: false}
    - results/arena/summary.md: {cache: false}
    - results/arena/report.html: {cache: false}
    - results/arena/tables: {cache: false}
    - results/arena/figures: {cache: false}
    - results/arena/methods: {cache: false}
    metrics: [results/arena/headline.json]
  simulate_arena_hag:
    cmd: python pipelines/simulate.py arena_hag
    deps: [conf/config.yaml, conf/experiment/arena_hag.yaml, conf/model/esn.yaml, conf/model/excitatory.yaml,
      conf/model/excitatory_random.yaml, conf/readout/auto.yaml, conf/rule/hadsp.yaml, conf/rule/ip.yaml,
      conf/rule/mean_hag.yaml, conf/rule/none.yaml, conf/rule/variance_hag.yaml, conf/scenario/none.yaml,
      conf/task/arabic_digits.yaml, conf/task/classify.yaml, conf/task/fsdd.yaml, conf/task/shared/file.yaml,
      conf/task/shared/public.yaml, conf/task/shared/sequences.yaml, conf/tune/optuna.yaml,
      data, results/code/simulate_arena_hag.txt]
    params: [arena_hag]
    outs:
    - results/arena_hag/run.json: {cache: false, persist: true}
    - results/arena_hag/jobs: {cache: false, persist: true}
  arena_hag:
    cmd: python run.py report results/arena_hag
    deps: [results/arena_hag/run.json, results/arena_hag/jobs, results/code/arena_hag.txt, src/plastica/report/templates]
    outs:
    - results/arena_hag/trials.csv: {cache: false}
    - results/arena_hag/summary.csv: {cache: false}
    - results/arena_hag/differences.csv: {cache: false}
    - results/arena_hag/answer.json: {cache: false}
    - results/arena_hag/summary.md: {cache: false}
    - results/arena_hag/report.html: {cache: false}
    - results/arena_hag/tables: {cache: false}
    - results/arena_hag/figures: {cache: false}
    - results/arena_hag/methods: {cache: false}
    metrics: [results/arena_hag/headline.json]
  simulate_arena_large:
    cmd: python pipelines/simulate.py arena_large
    deps: [conf/config.yaml, conf/experiment/arena_large.yaml, conf/model/esn.yaml, conf/model/excitatory.yaml,
      conf/readout/auto.yaml, conf/readout/ridge.yaml, conf/rule/anti_hebbian.yaml, conf/rule/hadsp.yaml,
      conf/rule/ip.yaml, conf/rule/mean_hag.yaml, conf/rule/none.yaml, conf/rule/variance_hag.yaml,
      conf/scenario/none.yaml, conf/task/classify.yaml, conf/task/japanese_vowels.yaml, conf/task/mg17_free.yaml,
      conf/task/mg30_free.yaml, conf/task/shared/file.yaml, conf/task/shared/sequences.yaml,
      conf/tune/optuna.yaml, data, datasets/mg17.npz, datasets/mg30.npz, results/code/simulate_arena_large.txt]
    params: [arena_large]
    outs:
    - results/arena_large/run.json: {cache: false, persist: true}
    - results/arena_large/jobs: {cache: false, persist: true}
  arena_large:
    cmd: python run.py report results/arena_large
    deps: [results/arena_large/run.json, results/arena_large/jobs, results/code/arena_large.txt,
      src/plastica/report/templates]
    outs:
    - results/arena_large/trials.csv: {cache: false}
    - results/arena_large/summary.csv: {cache: false}
    - results/arena_large/differences.csv: {cache: false}
    - results/arena_large/answer.json: {cache: false}
    - results/arena_large/summary.md: {cache: false}
    - results/arena_large/report.html: {cache: false}
    - results/arena_large/tables: {cache: false}
    - results/arena_large/figures: {cache: false}
    - results/arena_large/methods: {cache: false}
    metrics: [results/arena_large/headline.json]
  cazalets:
    cmd: python pipelines/overview.py results docs cazalets
    deps: [results/code/cazalets.txt, src/plastica/report/templates, src/plastica/papers/templates,
      results/cazalets_fair/summary.md, results/cazalets_fair/figures, results/cazalets_fig10/summary.md,
      results/cazalets_fig10/figures, results/cazalets_fig2/summary.md, results/cazalets_fig2/figures,
      results/cazalets_fig3/summary.md, results/cazalets_fig3/figures, results/cazalets_fig4/summary.md,
      results/cazalets_fig4/figures, results/cazalets_fig5/summary.md, results/cazalets_fig5/figures,
      results/cazalets_fig6/summary.md, results/cazalets_fig6/figures, results/cazalets_fig7/summary.md,
      results/cazalets_fig7/figures, results/cazalets_table1/summary.md, results/cazalets_table1/figures,
      results/cazalets_table2/summary.md, results/cazalets_table2/figures, results/cazalets_table2_100/summary.md,
      results/cazalets_table2_100/figures, results/cazalets_table2_notebook/summary.md, results/cazalets_table2_notebook/figures,
      results/cazalets_table3/summary.md, results/cazalets_table3/figures, results/cazalets_table3_100/summary.md,
      results/cazalets_table3_100/figures, results/cazalets_table3_notebook/summary.md, results/cazalets_table3_notebook/figures]
    outs:
    - results/cazalets.html: {cache: false}
  morales:
    cmd: python pipelines/overview.py results docs morales
    deps: [results/code/morales.txt, src/plastica/report/templates, src/plastica/papers/templates,
      results/morales_fair/summary.md, results/morales_fair/figures, results/morales_fig2/summary.md,
      results/morales_fig2/figures, results/morales_fig3/summary.md, results/morales_fig3/figures,
      results/morales_fig4/summary.md, results/morales_fig4/figures, results/morales_fig5/summary.md,
      results/morales_fig5/figures, results/morales_fig6/summary.md, results/morales_fig6/figures,
      results/morales_fig7/summary.md, results/morales_fig7/figures, results/morales_orders/summary.md,
      results/morales_orders/figures, results/morales_table1/summary.md, results/morales_table1/figures,
      results/morales_table1_mg30/summary.md, results/morales_table1_mg30/figures, results/morales_table2/summary.md,
      results/morales_table2/figures, results/morales_table3/summary.md, results/morales_table3/figures]
    outs:
    - results/morales.html: {cache: false}
  wang:
    cmd: python pipelines/overview.py results docs wang
    deps: [results/code/wang.txt, src/plastica/report/templates, src/plastica/papers/templates,
      results/wang_fair/summary.md, results/wang_fair/figures, results/wang_fig10/summary.md,
      results/wang_fig10/figures, results/wang_fig11/summary.md, results/wang_fig11/figures,
      results/wang_fig12/summary.md, results/wang_fig12/figures, results/wang_fig13/summary.md,
      results/wang_fig13/figures, results/wang_fig3/summary.md, results/wang_fig3/figures, results/wang_fig4/summary.md,
      results/wang_fig4/figures, results/wang_fig5/summary.md, results/wang_fig5/figures, results/wang_fig6/summary.md,
      results/wang_fig6/figures, results/wang_fig7/summary.md, results/wang_fig7/figures, results/wang_fig8/summary.md,
      results/wang_fig8/figures, results/wang_fig9/summary.md, results/wang_fig9/figures, results/wang_table2/summary.md,
      results/wang_table2/figures, results/wang_table2_penalty/summary.md, results/wang_table2_penalty/figures,
      results/wang_table2_tuned/summary.md, results/wang_table2_tuned/figures, results/wang_table3/summary.md,
      results/wang_table3/figures, results/wang_table4/summary.md, results/wang_table4/figures,
      results/wang_table4_penalty/summary.md, results/wang_table4_penalty/figures, results/wang_table4_tuned/summary.md,
      results/wang_table4_tuned/figures, results/wang_table5/summary.md, results/wang_table5/figures]
    outs:
    - results/wang.html: {cache: false}
  nikitin:
    cmd: python pipelines/overview.py results docs nikitin
    deps: [results/code/nikitin.txt, src/plastica/report/templates, src/plastica/papers/templates,
      results/nikitin_fig10/summary.md, results/nikitin_fig10/figures, results/nikitin_fig5/summary.md,
      results/nikitin_fig5/figures, results/nikitin_fig6/summary.md, results/nikitin_fig6/figures,
      results/nikitin_fig7/summary.md, results/nikitin_fig7/figures, results/nikitin_fig8/summary.md,
      results/nikitin_fig8/figures, results/nikitin_fig9/summary.md, results/nikitin_fig9/figures,
      results/nikitin_table2/summary.md, results/nikitin_table2/figures, results/nikitin_table2_constants/summary.md,
      results/nikitin_table2_constants/figures]
    outs:
    - results/nikitin.html: {cache: false}
  readings:
    cmd: python pipelines/overview.py results docs readings
    deps: [results/code/readings.txt, src/plastica/report/templates, src/plastica/papers/templates,
      results/cazalets_readings/summary.md, results/cazalets_readings/figures, results/cazalets_scaling/summary.md,
      results/cazalets_scaling/figures, results/morales_epochs/summary.md, results/morales_epochs/figures,
      results/morales_origins/summary.md, results/morales_origins/figures, results/morales_readings/summary.md,
      results/morales_readings/figures, results/nikitin_readings/summary.md, results/nikitin_readings/figures,
      results/nikitin_table2_choices/summary.md, results/nikitin_table2_choices/figures, results/wang_bias/summary.md,
      results/wang_bias/figures, results/wang_epochs/summary.md, results/wang_epochs/figures,
      results/wang_readings/summary.md, results/wang_readings/figures, results/wang_table2_gap/summary.md,
      results/wang_table2_gap/figures, results/wang_table2_search/summary.md, results/wang_table2_search/figures]
    outs:
    - results/readings.html: {cache: false}
  overview:
    cmd: python pipelines/overview.py results docs
    deps: [results/code/overview.txt, src/plastica/report/templates, src/plastica/papers/templates,
      results/cazalets_fair/summary.md, results/cazalets_fair/figures, results/cazalets_fig10/summary.md,
      results/cazalets_fig10/figures, results/cazalets_fig2/summary.md, results/cazalets_fig2/figures,
      results/cazalets_fig3/summary.md, results/cazalets_fig3/figures, results/cazalets_fig4/summary.md,
      results/cazalets_fig4/figures, results/cazalets_fig5/summary.md, results/cazalets_fig5/figures,
      results/cazalets_fig6/summary.md, results/cazalets_fig6/figures, results/cazalets_fig7/summary.md,
      results/cazalets_fig7/figures, results/cazalets_table1/summary.md, results/cazalets_table1/figures,
      results/cazalets_table2/summary.md, results/cazalets_table2/figures, results/cazalets_table2_100/summary.md,
      results/cazalets_table2_100/figures, results/cazalets_table2_notebook/summary.md, results/cazalets_table2_notebook/figures,
      results/cazalets_table3/summary.md, results/cazalets_table3/figures, results/cazalets_table3_100/summary.md,
      results/cazalets_table3_100/figures, results/cazalets_table3_notebook/summary.md, results/cazalets_table3_notebook/figures,
      results/morales_fair/summary.md, results/morales_fair/figures, results/morales_fig2/summary.md,
      results/morales_fig2/figures, results/morales_fig3/summary.md, results/morales_fig3/figures,
      results/morales_fig4/summary.md, results/morales_fig4/figures, results/morales_fig5/summary.md,
      results/morales_fig5/figures, results/morales_fig6/summary.md, results/morales_fig6/figures,
      results/morales_fig7/summary.md, results/morales_fig7/figures, results/morales_orders/summary.md,
      results/morales_orders/figures, results/morales_table1/summary.md, results/morales_table1/figures,
      results/morales_table1_mg30/summary.md, results/morales_table1_mg30/figures, results/morales_table2/summary.md,
      results/morales_table2/figures, results/morales_table3/summary.md, results/morales_table3/figures,
      results/wang_fair/summary.md, results/wang_fair/figures, results/wang_fig10/summary.md,
      results/wang_fig10/figures, results/wang_fig11/summary.md, results/wang_fig11/figures,
      results/wang_fig12/summary.md, results/wang_fig12/figures, results/wang_fig13/summary.md,
      results/wang_fig13/figures, results/wang_fig3/summary.md, results/wang_fig3/figures, results/wang_fig4/summary.md,
      results/wang_fig4/figures, results/wang_fig5/summary.md, results/wang_fig5/figures, results/wang_fig6/summary.md,
      results/wang_fig6/figures, results/wang_fig7/summary.md, results/wang_fig7/figures, results/wang_fig8/summary.md,
      results/wang_fig8/figures, results/wang_fig9/summary.md, results/wang_fig9/figures, results/wang_table2/summary.md,
      results/wang_table2/figures, results/wang_table2_penalty/summary.md, results/wang_table2_penalty/figures,
      results/wang_table2_tuned/summary.md, results/wang_table2_tuned/figures, results/wang_table3/summary.md,
      results/wang_table3/figures, results/wang_table4/summary.md, results/wang_table4/figures,
      results/wang_table4_penalty/summary.md, results/wang_table4_penalty/figures, results/wang_table4_tuned/summary.md,
      results/wang_table4_tuned/figures, results/wang_table5/summary.md, results/wang_table5/figures,
      results/nikitin_fig10/summary.md, results/nikitin_fig10/figures, results/nikitin_fig5/summary.md,
      results/nikitin_fig5/figures, results/nikitin_fig6/summary.md, results/nikitin_fig6/figures,
      results/nikitin_fig7/summary.md, results/nikitin_fig7/figures, results/nikitin_fig8/summary.md,
      results/nikitin_fig8/figures, results/nikitin_fig9/summary.md, results/nikitin_fig9/figures,
      results/nikitin_table2/summary.md, results/nikitin_table2/figures, results/nikitin_table2_constants/summary.md,
      results/nikitin_table2_constants/figures, results/cazalets_readings/summary.md, results/cazalets_readings/figures,
      results/cazalets_scaling/summary.md, results/cazalets_scaling/figures, results/morales_epochs/summary.md,
      results/morales_epochs/figures, results/morales_origins/summary.md, results/morales_origins/figures,
      results/morales_readings/summary.md, results/morales_readings/figures, results/nikitin_readings/summary.md,
      results/nikitin_readings/figures, results/nikitin_table2_choices/summary.md, results/nikitin_table2_choices/figures,
      results/wang_bias/summary.md, results/wang_bias/figures, results/wang_epochs/summary.md,
      results/wang_epochs/figures, results/wang_readings/summary.md, results/wang_readings/figures,
      results/wang_table2_gap/summary.md, results/wang_table2_gap/figures, results/wang_table2_search/summary.md,
      results/wang_table2_search/figures, results/arena/summary.md, results/arena/figures, results/arena_hag/summary.md,
      results/arena_hag/figures, results/arena_large/summary.md, results/arena_large/figures]
    outs:
    - results/report.html: {cache: false}
    metrics:
    - docs/results/cazalets.json: {cache: false}
    - docs/results/morales.json: {cache: false}
    - docs/results/wang.json: {cache: false}
    - docs/results/nikitin.json: {cache: false}
    - docs/results/arena.json: {cache: false}
