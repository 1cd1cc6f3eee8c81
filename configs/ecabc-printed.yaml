# The EcABC experiment with every algorithm setting as its paper prints it.
# doi:10.1080/0952813X.2015.1020523
# ecabc.yaml has the reading that fits the paper's numbers.
# Both use the same suite, whose corrections to the printed ranges and targets are in docs/reference/problems.md.
name: ecabc-printed
paper: ecabc
variants:
  - ecabc
  - abc
  - bsfabc
  - gabc
  - mabc-akay
params:
  food_sources: 25
  limit: 1500
suite: ecabc
runs: 100
budget: 2e5
stop_at_target: true
seed: 1
tables: [results, summary, acceleration]
