description: "DLS paper, Table 1: brute force, which runs random swap for every k."
paper: dls
algorithm: brute-force
criterion: f-test
dataset: [a1, a2, a3]
k: 2..75
repeats: 100
params:
  iterations: [100, 200, 300, 500]
quick:
  repeats: 4
report:
  - table: Table 1. How often brute force finds the correct clustering, by swaps for each k
    rows: dataset
    columns: iterations
    published: published/dls_table1.csv
    published_column: success_percent
    rivals: brute-force
    order: 3
    reason: over all cells, our brute force succeeds a little more often
  - table: Every cluster located
    measure: located
    rows: dataset
    columns: iterations
