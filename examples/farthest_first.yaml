description: An algorithm of one's own, beside two built-in ones.
algorithm: ["farthest_first:farthest_first", kmeans, auto] # the module lies beside this file
dataset: iris
k: 3
repeats: 20
params:
  steps: [0, 10]
