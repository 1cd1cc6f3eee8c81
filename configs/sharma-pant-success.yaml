# Evaluations to an error of 1e-4 on CEC 2006 g01 to g06 (Sharma and Pant 2014, Table 5).
# doi:10.5815/ijmecs.2014.01.01
name: sharma-pant-success
paper: sharma-pant-success
variants:
  - qabc
  - gauss-abc
  - abc
  # The paper quotes these two columns, so they keep their own settings, and have no bees.
  - {name: pso-zielinski, food_sources: 50, move: none, onlookers: none}
  - {name: peso-plus, food_sources: 100, move: none, onlookers: none}
params:
  food_sources: 20
  move: modification-rate
  mr: 0.4
  onlookers: constrained
  limit: 150                  # MCN / (2 SN)
  scout_period: 150           # not stated: equal to the limit, as in Karaboga and Akay 2011
problems: [cec2006/g01, cec2006/g02, cec2006/g03, cec2006/g04, cec2006/g05, cec2006/g06]
equality_tolerance: 1e-4
runs: 30
budget: 6e5
stop_at_target: true
seed: 1
tables: [success]
