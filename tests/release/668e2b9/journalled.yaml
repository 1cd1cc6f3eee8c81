variants: gabc
params: {food_sources: 4}
problems:
  - {name: own, function: model.py:valley, constraints: [model.py:ceiling], bounds: [-2, 2], dim: 2, journal: true}
  - {name: shaky, function: model.py:shaky, args: [0.5], bounds: [-2, 2], dim: 2, journal: true}
  - {name: sphere, dim: 2, journal: true}
runs: 1
budget: 20
