description: "INCA paper, Tables 2-5 and Figures 2 and 5, with the fast alternating solver."
paper: inca
algorithm: inca
metric: [l1, sqeuclidean, linf]
params:
  solver: alternating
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
  - table: Tables 2-3, with our faster alternating solver. The sum of distances
    remark_on: objectives
    measure: objective
    rows: [dataset, k]
    columns: metric
    published: published/inca_tables2-5.csv
    known_differences: differences/inca_tables.csv
  - table: CPU seconds of the alternating solver, from k=1 on
    measure: seconds
    rows: [dataset, k]
    columns: metric
  - figure: Distance evaluations of the alternating solver against k
    measure: distance_evaluations
    series: metric
    panels: dataset
    log: y
  - figure: Purity of the alternating solver against k
    measure: purity
    series: metric
    panels: dataset
