variants: gabc
problems: {name: valley, function: model.py:valley, bounds: [-2, 2], dim: 2}
params: {food_sources: 4}
runs: 2
budget: 10
