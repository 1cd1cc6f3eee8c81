# Which variant to use when evaluations are dear: BBOB at 100 evaluations for each variable.
# With --budget 200 and another --out, it is 20 for each. Needs the extras ioh and cma.
name: small-budget
variants:
  - meabc
  - {name: meabc, label: meabc-small, food_sources: 5}
  - abc
  - {name: abc, label: abc-small, food_sources: 5}
  - {name: gabc, label: gabc-small, food_sources: 5}
  - {name: hjabc, label: hjabc-small, food_sources: 5}
  - cma-abc
  - l-shade
  - jso
  - {name: jso, label: jso-small, food_sources: 20}
  - pso
  - scipy-de
  - cma-es
  - random-search
suite: {name: bbob, dim: 10, instance: 16}  # cma-abc was designed on instances 1 to 15
runs: 15
budget: 1000
seed: 1
tables: [friedman]
