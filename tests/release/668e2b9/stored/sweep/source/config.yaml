# Every setting of the runs in this folder, written by abcx. To make them again:
#   abcx run config.yaml --out again
name: sweep-sweep-c
seed: 1
runs: 2
variants:
- name: gabc
  label: gabc c=1
  start: uniform
  move: gbest
  onlooker_move: same
  onlookers: relative
  scout: uniform
  local_search: []
  food_sources: 25
  greedy: value
  accept_equal: false
  limit: auto
  scout_period: 1
  limit_in: moves
  c: 1.0
  pull_from: self
  constraint_rule: deb
  penalty: 100000.0
- name: gabc
  label: gabc c=2
  start: uniform
  move: gbest
  onlooker_move: same
  onlookers: relative
  scout: uniform
  local_search: []
  food_sources: 25
  greedy: value
  accept_equal: false
  limit: auto
  scout_period: 1
  limit_in: moves
  c: 2.0
  pull_from: self
  constraint_rule: deb
  penalty: 100000.0
problems:
- {label: sphere, dim: 2, name: sphere, optimum: 0.0, acceptable_error: 1.0e-08, budget: 60, stop_at_target: false}
