description: 'Merge paper, Table 3: subsets of an S set in 15 clusters, with their
  proven optima.'
paper: merge
runs:
- dataset: s3
  sample: [30, 40, 50, 60, 70, 80, 90, 100]
  resample: true
  repeats: 100
  k: 15
  algorithm: [random, kmeans, pnn, piecewise, lookahead, gais]
  params: {depth: 2}
- dataset: s3
  sample: [30, 40, 50, 60, 70, 80, 90, 100]
  resample: true
  repeats: 20
  k: 15
  algorithm: exact
  params: {}
- sample: [30, 40, 50, 60, 70, 80, 90, 100]
  resample: true
  repeats: 100
  k: 15
  algorithm: pnn
  dataset: [s1, s2, s4]
  params: {}
report:
- claim: GAIS is near the optimum, on subsets of s3
  test: near
  measure: objective
  subject: {algorithm: gais}
  against: {algorithm: exact}
  within: [dataset, sample]
  tolerance: 0.01
  order: 6
- table: Table 3, on s3, chosen for fit. Each published value against 100 subsets
  measure: distortion
  where: {dataset: s3}
  rows: [algorithm, depth]
  columns: sample
  published: references/merge_table3.csv
  published_column: mse
  compare: spread
  rivals: [random, kmeans, pnn]
  order: 1
  note: The paper names neither its S set nor its subsets. We chose s3 because it
    fits best (see the next table), so agreement shows only that the published values
    are plausible. exact has the first 20 subsets.
- table: PNN on each S set. The paper has 0.396 at 30 points, 1.181 at 60 and 1.373
    at 100
  measure: distortion
  factor: 1e-9
  unit: 1e9
  where: {algorithm: pnn}
  rows: dataset
  columns: sample
- table: The optimum is proven
  measure: optimal
  where: {algorithm: exact}
  rows: algorithm
  columns: sample
