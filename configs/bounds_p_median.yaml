description: "Medoids on the 40 p-median problems of the OR-Library, beside their optima (Beasley, 1985 and 1990)."
paper: beyond
suite: p-median
metric: precomputed
algorithm: [auto, exact]
time_limit: 1m
anytime: true
quick:
  dataset: [pmed1, pmed2]
report:
  - table: The OR-Library's p-median problems. The sum of dissimilarities to medoids
    measure: objective
    rows: [dataset, k]
    columns: algorithm
    published: published/p_median.csv
    compare: tolerance
    tolerance: 0
    order: 5
  - table: The gap to our lower bound, in percent
    measure: gap
    rows: [dataset, k]
    columns: algorithm
    order: 5
  - table: Seconds
    measure: seconds
    rows: [dataset, k]
    columns: algorithm
    order: 5
