# The variants that this release added, and a user's parts and optimiser.
variants: [quick-abc, ensemble-abc, cabc, dfs-abc-elite, cma-abc, l-shade, jso, pso, pso-zielinski, peso-plus,
  {name: abc, label: mine, move: model.py:restless, workers: 3, tol: 0.25, patience: 2},
  {name: model.py:walk, label: walk}]
problems: {name: valley, function: model.py:valley, bounds: [-2, 2], dim: 2}
runs: 1
budget: 12
