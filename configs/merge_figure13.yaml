description: "Merge paper, Figure 13: merging beside splitting, on the Bavarian postal zones."
paper: merge
dataset: bavaria2
scale: minmax
runs:
  - algorithm: [pnn, split]
    k: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20,
      22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 70, 80]
  - {algorithm: exact, k: &printed [2, 7, 10, 20, 30]}
report:
  - &steps
    figure: Figure 13. The error of merging and of splitting, step by step
    measure: distortion
    factor: 1000
    unit: "1e9, for columns scaled to [0, 1e6]"
    where: {algorithm: [pnn, split]}
    x: iterations_done
    order: 5
    series: algorithm
    note: >-
      An iteration is a merge (pnn) or a split. Merging meets its largest costs last, so a bound on
      its early steps cuts little. Splitting settles them first.
  - <<: *steps
    figure: The same errors against k
    x: k
    order: null
    log: xy
    note: At the same k the two are close.
  - table: The errors quoted for five k. Beside PNN's and the optimum's
    measure: distortion
    factor: 1000
    unit: "1e9, for columns scaled to [0, 1e6]"
    where: {algorithm: [pnn, exact], k: *printed}
    rows: k
    columns: algorithm
    published: published/merge_splitting.csv
    published_column: error
    known_differences: differences/merge_splitting.csv
    reason: two are PNN's, and three the optimum's
    in_summary: false
    order: 6
    note: The paper quotes them beside Figure 13, which it draws with PNN.
