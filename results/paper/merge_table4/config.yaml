description: 'Merge paper, Table 4: the Bavarian postal zones in 7 clusters.'
paper: merge
runs:
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: [random, kmeans]
  repeats: 1000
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
    depth: [1, 2, 3, 4]
    score: [merges, nearest]
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: lookahead
  params:
    depth: [2, 3]
    score: [merges, nearest]
- dataset: bavaria2
  scale: minmax
  k: 7
  algorithm: [gais, exact]
  params: {}
report:
- claim: On Table 4's data, with a path judged by the cost of its merges
  remark_on: ahead
  test: lower
  measure: distortion
  subject:
    score: merges
    depth: [2, 3, 4]
  against: {algorithm: pnn}
  expected: does not hold
  reason: it makes the merges that PNN makes
- claim: On Table 4's data, with a path judged by each point's nearest centroid
  remark_on: ahead
  test: lower
  measure: distortion
  subject:
    score: nearest
    depth: [2, 3, 4]
  against: {algorithm: pnn}
  expected: partly
  reason: as in the paper
- claim: On Table 4's data
  remark_on: gais
  test: lower
  measure: distortion
  subject: {algorithm: gais}
  against:
    algorithm: [piecewise, lookahead]
    depth: [2, 3, 4]
  each_rival: true
- table: Table 4. The errors on the Bavarian postal zones
  id: table4
  measure: distortion
  factor: 1000
  unit: 1e9, for columns scaled to [0, 1e6]
  where:
    score: [null, merges]
  rows: [algorithm, depth]
  published: references/merge_table4.csv
  published_column: error
  compare: spread
  rivals: [random, kmeans, pnn]
  known_differences: references/1-merge_table4.csv
  reason: more are met if a search is scored by nearest centroids
  order: 4
  note: Our random and k-means are means of 1000 runs. The paper does not say how
    many it made.
- table: Table 4, by nearest centroid. Each node of the search is scored as the table
    is
  id: null
  measure: distortion
  factor: 1000
  unit: 1e9, for columns scaled to [0, 1e6]
  where:
    algorithm: [piecewise, lookahead]
    score: nearest
  rows: [algorithm, depth]
  published: references/merge_table4.csv
  published_column: error
  compare: spread
  rivals: [random, kmeans, pnn]
  known_differences: references/1-merge_table4.csv
  reason: null
  order: null
  note: Depth 1 already gains as much, so it is the score that improves on PNN, not
    the depth.
  remark_on: table4
- table: Table 4, time. In seconds
  measure: seconds
  rows: [algorithm, depth, score]
  published: references/merge_table4.csv
  compare: none
  in_summary: false
  order: 4.5
  note: The paper's times are from a 450 MHz Pentium; its 1 stands for less than 1.
