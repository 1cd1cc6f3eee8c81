# model-abc on long runs: against cma-abc, and without its onlookers. It was not designed on this suite.
name: cec2022-model-abc
variants:
  - model-abc
  - cma-abc
  - {name: model-abc, label: no-onlookers, onlookers: none, local_search: [quasi-newton, screened-covariance]}
suite: cec2022
runs: 10
seed: 1
tables: [mean-sd, score]
