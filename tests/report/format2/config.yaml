description: A folder of format version 2.
paper: {title: A paper, authors: Its authors}
runs:
- dataset: iris
  algorithm: kmeans
  k: [2, 3]
  repeats: 4
  keep: centers
  drop_isolated: [0, 1]
  params: {}
- dataset: iris
  algorithm: piecewise
  k: 3
  params: {depth: 1, score: nearest}
- dataset: iris
  algorithm: sklearn.cluster:DBSCAN
  k: own
  params: {}
report:
- table: Distortion
  measure: distortion
  rows: [algorithm, k]
- {claim: It is pure, test: at-least, measure: purity, value: 0.6}
