# The five papers' ABC variants and three baselines on the rotated and shifted BBOB suite, at one budget.
# Each has its own defaults, which is what abcx.minimize gives. Needs the extras ioh and cma.
name: bbob
variants: [meabc, abc, gabc, bsfabc, mabc-akay, hjabc, oblfabc, ecabc, mabc-gao, qabc, gauss-abc, mo-abc,
           mabc-fister, sflsde, scipy-de, cma-es, random-search]
suite: {name: bbob, dim: 10}
runs: 15
budget: 2e4
stop_at_target: true
seed: 1
tables: [friedman, rank-sum]
