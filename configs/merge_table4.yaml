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
    claim: Looking ahead improves on PNN
    test: lower
    measure: distortion
    subject: {score: merges, depth: [2, 3, 4]}
    against: {algorithm: pnn}
    expected: does not hold
    order: 4
  - <<: *ahead
    claim: The same, scored by nearest centroid
    subject: {score: nearest, depth: [2, 3, 4]}
    show: score
    expected: partly
    order: 5
  - &errors
    table: Table 4, error. In the paper's units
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
    order: 2
    note: The paper's random and k-means look like single draws; ours are means of 1000.
  - <<: *errors
    table: Table 4, by nearest centroid. Each node of the search is scored as the table is
    where: {algorithm: [piecewise, lookahead], score: nearest}
    show: score
    note: Depth 1 already gains as much, so it is the score that improves on PNN, not the depth.
  - table: Table 4, time. In seconds
    measure: seconds
    rows: [algorithm, depth, score]
    published: published/merge_table4.csv
    compare: none
    order: 2
    note: The paper's times are from a 450 MHz Pentium; its 1 stands for less than 1.
