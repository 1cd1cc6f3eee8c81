# Every setting of the runs in this folder, written by abcx. To make them again:
#   abcx run config.yaml --out again
name: journalled
seed: 1
runs: 1
variants:
- name: gabc
  label: gabc
  start: uniform
  move: gbest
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
  c: 1.5
  pull_from: self
  constraint_rule: deb
  penalty: 100000.0
problems:
- label: own
  dim: 2
  function: model.py:valley
  constraints: ['model.py:ceiling']
  bounds:
  - [-2.0, 2.0]
  maximize: false
  budget: 20
  stop_at_target: false
  journal: true
- label: shaky
  dim: 2
  function: model.py:shaky
  args: [0.5]
  bounds:
  - [-2.0, 2.0]
  maximize: false
  budget: 20
  stop_at_target: false
  journal: true
- {label: sphere, dim: 2, name: sphere, optimum: 0.0, acceptable_error: 1.0e-08, budget: 20, stop_at_target: false,
  journal: true}
