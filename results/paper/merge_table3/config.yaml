description: 'Merge paper, Table 3: subsets of S1 in 15 clusters, with their proven
  optima.'
runs:
- dataset: s1
  sample: [30, 40, 50, 60, 70, 80, 90, 100]
  k: 15
  algorithm: [random, kmeans]
  repeats: 100
  params: {}
- dataset: s1
  sample: [30, 40, 50, 60, 70, 80, 90, 100]
  k: 15
  algorithm: [pnn, piecewise, lookahead, gais, exact]
  params: {depth: 2}
report:
- table: Table 3. MSE as a ratio to the best of its column
  measure: mse
  relative: ratio
  within: sample
  rows: [algorithm, depth]
  columns: sample
  published: references/merge_table3.csv
  note: The paper's subsets are not published, so only ratios can be set side by side.
    Ours are to the proven optimum (exact), the paper's to its GAIS. Random and k-means
    are means of 100 runs.
- table: MSE
  measure: mse
  rows: [algorithm, depth]
  columns: sample
- table: The optimum is proven
  measure: optimal
  where: {algorithm: exact}
  rows: algorithm
  columns: sample
