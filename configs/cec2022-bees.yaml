# Every ABC variant, with its defaults, under the CEC 2022 protocol but for the number of runs.
name: cec2022-bees
variants: [cma-abc, meabc, abc, gabc, bsfabc, mabc-akay, hjabc, oblfabc, ecabc, mabc-gao, qabc, gauss-abc, mo-abc,
           mabc-fister, quick-abc, ensemble-abc, cabc, dfs-abc-elite]
suite: cec2022
runs: 5
seed: 1
tables: [friedman, score]
