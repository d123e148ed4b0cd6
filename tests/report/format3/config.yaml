runs:
- dataset: iris
  k: [3, 4]
  keep: labels
  repeats: 2
  algorithm: kmeans
  budget: 0.02
  params: {}
- dataset: iris
  k: [3, 4]
  keep: labels
  repeats: 2
  algorithm: pnn
  params: {}
