# The suites and the keys of a problem that this release added.
variants: abc
params: {food_sources: 4}
problems:
  - {name: cec2017/f1, dim: 10, checkpoints: 2}
  - {name: cec2022/f6, dim: 10, checkpoints: 2}
  - name: own
    function: model.py:valley
    args: [0.5]
    bounds: [[-2, 2], [-2, 2]]
    x0: [1, 1]
    init: [[0, 1], [1, 0]]
    skip_repeats: true
    max_time: 3600
    timeout: 600
    workdir: private
runs: 1
budget: 12
