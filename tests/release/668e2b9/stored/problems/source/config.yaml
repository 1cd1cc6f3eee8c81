# Every setting of the runs in this folder, written by abcx. To make them again:
#   abcx run config.yaml --out again
name: problems
seed: 1
runs: 1
variants:
- name: abc
  label: abc
  start: uniform
  move: basic
  onlooker_move: same
  onlookers: relative
  scout: uniform
  local_search: []
  food_sources: 4
  greedy: value
  accept_equal: false
  limit: auto
  scout_period: 1
  limit_in: moves
  constraint_rule: deb
  penalty: 100000.0
problems:
- label: cec2017/f1
  dim: 10
  name: cec2017/f1
  optimum: 100.0
  acceptable_error: 1.0e-08
  budget: 12
  checkpoints: [2]
  stop_at_target: true
- label: cec2022/f6
  dim: 10
  name: cec2022/f6
  optimum: 1800.0
  acceptable_error: 1.0e-08
  budget: 12
  checkpoints: [2]
  stop_at_target: true
- label: own
  dim: 2
  function: model.py:valley
  args: [0.5]
  bounds:
  - [-2.0, 2.0]
  maximize: false
  x0: [1.0, 1.0]
  init:
  - [0.0, 1.0]
  - [1.0, 0.0]
  skip_repeats: true
  max_time: 3600.0
  timeout: 600.0
  budget: 12
  stop_at_target: false
  workdir: private
