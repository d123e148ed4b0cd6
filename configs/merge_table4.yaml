description: "Merge paper, Table 4: the Bavarian postal zones in 7 clusters."
paper: merge
dataset: bavaria2
scale: minmax
k: 7
runs:
  - {algorithm: [random, kmeans], repeats: 1000}
  - {algorithm: pnn}
  - {algorithm: piecewise, params: {depth: [1, 2, 3, 4], score: [merges, nearest]}}
  - {algorithm: lookahead, params: {depth: [2, 3], score: [merges, nearest]}}
  - {algorithm: [gais, exact]}
report:
  - &ahead
    claim: On Table 4's data, with a path judged by the cost of its merges
    remark_on: ahead
    test: lower
    measure: distortion
    subject: {score: merges, depth: [2, 3, 4]}
    against: {algorithm: pnn}
    expected: does not hold
    reason: it makes the merges that PNN makes
  - <<: *ahead
    claim: On Table 4's data, with a path judged by each point's nearest centroid
    subject: {score: nearest, depth: [2, 3, 4]}
    expected: partly
    reason: as in the paper
  - claim: On Table 4's data
    remark_on: gais
    test: lower
    measure: distortion
    subject: {algorithm: gais}
    against: {algorithm: [piecewise, lookahead], depth: [2, 3, 4]}
    each_rival: true
  - &errors
    table: Table 4. The errors on the Bavarian postal zones
    id: table4
    measure: distortion
    # The paper scales the data to [0, 1e6], and prints in units of 1e9.
    factor: 1000
    unit: "1e9, for columns scaled to [0, 1e6]"
    where: {score: [null, merges]}
    rows: [algorithm, depth]
    published: published/merge_table4.csv
    published_column: error
    compare: spread
    rivals: [random, kmeans, pnn]
    known_differences: differences/merge_table4.csv
    reason: more are met if a search is scored by nearest centroids
    order: 4
    note: Our random and k-means are means of 1000 runs. The paper does not say how many it made.
  - <<: *errors
    table: Table 4, by nearest centroid. Each node of the search is scored as the table is
    where: {algorithm: [piecewise, lookahead], score: nearest}
    id: null
    remark_on: table4
    reason: null
    order: null
    note: Depth 1 already gains as much, so it is the score that improves on PNN, not the depth.
  - table: Table 4, time. In seconds
    measure: seconds
    rows: [algorithm, depth, score]
    published: published/merge_table4.csv
    compare: none
    in_summary: false
    order: 4.5
    note: The paper's times are from a 450 MHz Pentium; its 1 stands for less than 1.
