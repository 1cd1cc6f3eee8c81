# Every ABC variant on the 24 constrained problems of CEC 2006. The last is the usual constrained ABC.
name: cec2006-bees
variants: [cma-abc, meabc, abc, gabc, bsfabc, mabc-akay, hjabc, oblfabc, ecabc, mabc-gao, qabc, gauss-abc, mo-abc,
           mabc-fister, quick-abc, ensemble-abc, cabc, dfs-abc-elite,
           {name: abc, label: constrained-abc, move: modification-rate, mr: 0.8, onlookers: constrained}]
suite: cec2006
runs: 5
budget: 2.4e5
stop_at_target: true
seed: 1
tables: [success, friedman]
