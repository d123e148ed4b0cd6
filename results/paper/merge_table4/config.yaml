description: 'Merge paper, Table 4: the Bavarian postal zones in 7 clusters.'
runs:
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: [random, kmeans]
  repeats: 100
  params: {}
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: pnn
  params: {}
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: piecewise
  params:
    depth: [2, 3, 4]
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: lookahead
  params:
    depth: [2, 3]
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: [gais, exact]
  params: {}
report:
- table: Table 4, error. As a ratio to the best
  measure: objective
  relative: ratio
  rows: [algorithm, depth]
  published: references/merge_table4.csv
  published_column: error
  note: The paper's scale fits neither the scaled nor the raw data, so only ratios
    can be set side by side. Ours are to the proven optimum (exact), the paper's to
    its GAIS. Here looking ahead gains nothing on PNN; in the paper it gains up to
    6%.
- table: Table 4, time. In seconds
  measure: seconds
  rows: [algorithm, depth]
  published: references/merge_table4.csv
  compare: none
  note: The paper's times are from a 450 MHz Pentium; its 1 stands for less than 1.
- table: The sum of squares
  kind: summary
  measure: objective
  rows: [algorithm, depth]
