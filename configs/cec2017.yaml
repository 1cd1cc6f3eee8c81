# The CEC 2017 competition (Awad, Ali, Liang, Qu and Suganthan 2016), at D = 10, 30, 50 and 100.
# The suite brings the protocol: 10,000 D evaluations, 14 checkpoints, and a stop at an error of 1e-8.
name: cec2017
paper: cec2017-de
variants: [meabc, abc, l-shade, jso]
suite: cec2017
runs: 51
seed: 1
tables: [mean-sd, score]
