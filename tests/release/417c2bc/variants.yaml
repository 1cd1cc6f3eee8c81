# Every variant that takes any problem, and a user's parts.
variants: [abc, gabc, meabc, bsfabc, mabc-akay, hjabc, oblfabc, sflsde, ecabc, mabc-gao, qabc, gauss-abc, mo-abc,
  mabc-fister, decc-g, mlcc, random-search, scipy-de, cma-es,
  {name: abc, label: mine, move: model.py:toward_best, local_search: model.py:polish, pull: 1.0}]
problems: {name: valley, function: model.py:valley, bounds: [-2, 2], dim: 2}
runs: 1
budget: 12
