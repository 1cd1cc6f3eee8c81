# cma-abc without each of its parts, on BBOB at 2,000 D evaluations. Needs the extra ioh.
name: cma-abc-ablation
variants:
  - cma-abc
  - {name: cma-abc, label: no-bees, move: none, onlookers: none, scout: none, local_search: covariance}
  - {name: cma-abc, label: no-search, local_search: [learn-rates, linear-reduction, draw-rates]}
  - {name: cma-abc, label: wide-restarts-only, far_restarts: 0, near_restarts: 0}
x-suite: &bbob {name: bbob, dim: [5, 10, 20], budget: [10000, 20000, 40000]}
suite:
  - {<<: *bbob, instance: 101}
  - {<<: *bbob, instance: 102}
  - {<<: *bbob, instance: 103}
runs: 1
stop_at_target: true
seed: 1
tables: [targets]
