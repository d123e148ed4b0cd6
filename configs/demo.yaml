description: INCA on two data sets that ship with clusterbench, beside its paper's Table 2.
algorithm: inca
metric: [l1, sqeuclidean, linf]
params: {solver: dgm}
runs:
  - {dataset: iris, k: [2, 3, 4, 5, 6, 7, 8, 9, 10]}
  - {dataset: breast_cancer, k: [2, 3, 5, 7, 10]}
quick:
  k: [2, 3]
report:
  - table: Table 2. The values of the cluster function
    measure: objective
    where: {dataset: [iris, breast_cancer], k: [2, 3, 4, 5, 6, 7, 8, 9, 10]}
    rows: [dataset, k]
    columns: metric
    published: published/inca_tables2-5.csv
    known_differences: differences/inca_tables_dgm.csv
