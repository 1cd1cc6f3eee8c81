# Every config key, and a problem of every kind.
name: problems
x-small: &small {food_sources: 4}
variants: abc
params: *small
suite: {name: sharma-pant}
problems:
  - meabc/f3
  - cec2006/g03
  - cec2010/f4
  - {name: bbob/f7, dim: 2, instance: 3}
  - {name: rastrigin, label: turned, dim: [2, 3], bounds: [-3, 4], shift: true, rotate: true, instance: 2}
  - {name: sphere, dim: 2, cycles: 1, checkpoints: 4, stop_at_target: false}
  - name: own
    function: model.py:valley
    constraints: [model.py:ceiling]
    equalities: [model.py:level]
    bounds: [[-2, 2], [-2, 2], [0, 1]]
    integers: [true, false, false]
    steps: [0, 0.25, 0]
    maximize: true
    optimum: 20
    acceptable_error: 0.1
runs: 1
seed: 7
budget: 12
cycles: 50
checkpoints: [5, 10]
stop_at_target: true
equality_tolerance: 1e-3
paper: meabc
tables: [results, statistics]
