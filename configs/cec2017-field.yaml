# cma-abc under the CEC 2017 protocol, to be placed among the competition's entrants:
#   abcx report results/cec2017-field --against all --table score
name: cec2017-field
variants: [cma-abc]
suite: {name: cec2017, dim: [10, 30]}
runs: 51
seed: 1
tables: [mean-sd]
