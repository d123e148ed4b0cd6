description: "auto beside scikit-learn's KMeans, which must be installed. It runs as a user's own algorithm."
dataset: [iris, breast_cancer, uniform]
k: [10, 25]
repeats: 10
runs:
  - algorithm: auto
  - algorithm: sklearn.cluster:KMeans
    params: {n_init: 10}
quick:
  repeats: 2
report:
  - table: The mean sum of squares, in percent above the better
    measure: objective
    relative: excess
    within: [dataset, k]
    rows: [dataset, k]
    columns: algorithm
  - table: Seconds
    measure: seconds
    rows: [dataset, k]
    columns: algorithm
