description: "The INCA paper's cells, solved by auto. Each row keeps its centres, so it can be checked."
paper: beyond
algorithm: auto
metric: [l1, sqeuclidean, linf]
keep: centers
params:
  effort: 500
runs:
  - dataset: [bavaria1, bavaria2, iris]
    k: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  - dataset: [breast_cancer, u1060, segmentation]
    k: [2, 3, 5, 7, 10, 12, 15, 18, 20]
  - dataset: [pcb3038, page_blocks, d15112, eeg, kegg, pla85900]
    k: [2, 3, 5, 10, 15, 20, 25]
optional: kegg
quick:
  dataset: [bavaria1, bavaria2, iris, breast_cancer, u1060, pcb3038]
report:
  - table: Our auto on INCA's Tables 2-3. The sum of distances
    measure: objective
    rows: [dataset, k]
    columns: metric
    published: published/inca_tables2-5.csv
    known_differences: differences/inca_better.csv
    reason: at 500 times the default effort
    order: 1
