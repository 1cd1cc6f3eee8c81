# cma-abc and its rivals on BBOB at 10,000 D evaluations, by COCO's share of targets.
# cma-abc was designed on instances 1 to 15, so this is another. Needs the extras ioh and cma.
name: bbob-10000d
variants: [cma-abc, cma-es, l-shade, jso, meabc]
suite: {name: bbob, dim: [5, 10, 20], budget: [50000, 100000, 200000], instance: 101}
runs: 1
stop_at_target: true
seed: 1
tables: [targets]
