# Every setting of the runs in this folder, written by abcx. To make them again:
#   abcx run config.yaml --out again
name: variants
seed: 1
runs: 1
variants:
- name: quick-abc
  label: quick-abc
  start: uniform
  move: basic
  onlooker_move: best-neighbour
  onlookers: relative
  scout: uniform
  local_search: []
  food_sources: 25
  greedy: value
  accept_equal: false
  limit: auto
  scout_period: 1
  limit_in: moves
  radius: 1.0
  constraint_rule: deb
  penalty: 100000.0
- name: ensemble-abc
  label: ensemble-abc
  start: uniform
  move: ensemble
  onlooker_move: same
  onlookers: none
  scout: none
  local_search: []
  food_sources: 50
  greedy: value
  accept_equal: false
  c: 1.5
  constraint_rule: deb
  penalty: 100000.0
- name: cabc
  label: cabc
  start: uniform
  move: crossover-like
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
  constraint_rule: deb
  penalty: 100000.0
- name: dfs-abc-elite
  label: dfs-abc-elite
  start: uniform
  move: depth-first
  onlooker_move: elite-midpoint
  onlookers: elite-only
  scout: uniform
  local_search: []
  food_sources: 50
  greedy: value
  accept_equal: false
  limit: auto
  scout_period: 1
  limit_in: moves
  elite: 0.1
  constraint_rule: deb
  penalty: 100000.0
- name: cma-abc
  label: cma-abc
  start: uniform
  move: axes
  onlooker_move: toward-elite
  onlookers: graded
  scout: uniform
  local_search: [learn-rates, linear-reduction, draw-rates, covariance]
  food_sources: auto
  greedy: value
  accept_equal: true
  limit: auto
  scout_period: 1
  limit_in: moves
  axis_points: 250
  axis_rate: 0.2
  elite: 0.1
  grade: 0.5
  retention: 0.0
  memory: 6
  last_size: 4
  first_f: 0.5
  first_cr: 0.5
  last_slot: 0.0
  bee_share: 0.04
  long_bee_share: 0.6
  join: 0.8
  spread: 0.15
  growth: 4.0
  far_restarts: 1.0
  near_restarts: 0.25
  give_up: 0.3
  constraint_rule: deb
  penalty: 100000.0
- name: l-shade
  label: l-shade
  start: uniform
  move: none
  onlooker_move: same
  onlookers: none
  scout: none
  local_search: [draw-rates, current-to-pbest, learn-rates, linear-reduction]
  food_sources: auto
  greedy: value
  accept_equal: false
  first_f: 0.5
  first_cr: 0.5
  last_slot: 0.0
  memory: 6
  pbest: 0.11
  archive_rate: 2.6
  retention: 0.0
  last_size: 4
  constraint_rule: deb
  penalty: 100000.0
- name: jso
  label: jso
  start: uniform
  move: none
  onlooker_move: same
  onlookers: none
  scout: none
  local_search: [draw-rates, jso-schedule, current-to-pbest, learn-rates, linear-reduction]
  food_sources: auto
  greedy: value
  accept_equal: false
  first_f: 0.3
  first_cr: 0.8
  last_slot: 0.9
  memory: 5
  pbest: 0.25
  archive_rate: 1.0
  retention: 0.5
  last_size: 4
  constraint_rule: deb
  penalty: 100000.0
- name: pso
  label: pso
  start: uniform
  move: none
  onlooker_move: same
  onlookers: none
  scout: none
  local_search: [launch, random-guides, ball-flight, land]
  food_sources: 40
  greedy: value
  accept_equal: false
  informants: 3
  inertia: 0.7213475204444817
  acceleration: 1.1931471805599454
  constraint_rule: deb
  penalty: 100000.0
- name: pso-zielinski
  label: pso-zielinski
  start: uniform
  move: none
  onlooker_move: same
  onlookers: none
  scout: none
  local_search: [launch, neighbour-guides, classic-flight, land]
  food_sources: 50
  greedy: value
  accept_equal: false
  grid: true
  inertia: 0.8
  inertia_spread: 0.0
  c1: 0.5
  c2: 2.0
  top_speed: 0.5
  constraint_rule: deb
  penalty: 100000.0
- name: peso-plus
  label: peso-plus
  start: uniform
  move: none
  onlooker_move: same
  onlookers: none
  scout: none
  local_search: [launch, neighbour-guides, classic-flight, land, c-perturbation, m-perturbation]
  food_sources: 100
  greedy: value
  accept_equal: false
  grid: false
  inertia: 0.5
  inertia_spread: 0.5
  c1: 1.0
  c2: 1.0
  top_speed: 1.0
  constraint_rule: deb
  penalty: 100000.0
- name: abc
  label: mine
  start: uniform
  move: model.py:restless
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
  workers: 3
  tol: 0.25
  patience: 2
  disp: true
  noisy: false
  vectorized: 1
  constraint_rule: deb
  penalty: 100000.0
- {name: 'model.py:walk', label: walk, stride: 0.1, constraint_rule: deb, penalty: 100000.0}
problems:
- label: valley
  dim: 2
  function: model.py:valley
  bounds:
  - [-2.0, 2.0]
  maximize: false
  budget: 12
  stop_at_target: false
