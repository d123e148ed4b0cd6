description: After Fränti and Sieranoja (2019), how much k-means gains from a better start and from restarts
suite: sipu
algorithm: kmeans
shared_seeds: true
runs:
  - {name: Random, repeats: 40}
  - {name: Maxmin, repeats: 40, params: {start: maxmin}}
  - {name: Best of 100 Maxmin, repeats: 4, params: {start: maxmin, restarts: 100}}
report:
  - {table: Centroid index, measure: centroid_index, rows: [dataset, k], columns: name, deviation: true}
  - table: Misplaced clusters, over all sets
    measure: misplaced
    mean_over: [dataset, k]
    rows: name
    published: kmeans_starts.csv
    compare: none
    note: Published values are from the abstract, and may rest on one more set.
