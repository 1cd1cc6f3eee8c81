# The CEC 2022 competition (Kumar, Price, Mohamed, Hadi and Suganthan 2021), at D = 10 and 20.
# The suite brings the protocol: 200,000 and 1,000,000 evaluations, 16 checkpoints, and a stop at 1e-8.
name: cec2022
variants: [cma-abc, meabc, abc, l-shade, jso]
suite: cec2022
runs: 30
seed: 1
tables: [mean-sd, score]
