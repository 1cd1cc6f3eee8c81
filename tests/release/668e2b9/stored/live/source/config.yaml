# Every setting of the runs in this folder, written by abcx. To make them again:
#   abcx run config.yaml --out again
# No file holds this code as it ran, so supply it: 'python.3dfb36e2d0fdc25e:restless'
# No file holds this code as it ran, so supply it: 'python.b15759b9cdcf81b5:valley'
name: experiment
seed: 1
runs: 1
variants:
- name: abc
  label: abc
  start: uniform
  move: python.3dfb36e2d0fdc25e:restless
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
  workers: 2
  tol: 0.5
  patience: 3
  disp: true
  noisy: false
  vectorized: 1
  constraint_rule: deb
  penalty: 100000.0
problems:
- label: valley
  dim: 2
  function: python.b15759b9cdcf81b5:valley
  bounds:
  - [-2.0, 2.0]
  maximize: false
  budget: 12
  stop_at_target: false
