description: "DP paper: how often the best clustering into intervals is the best of all."
paper: convex
algorithm: [convex-dp, jensen-dp]
metric: precomputed
runs:
  - dataset: [pyramidal, non_pyramidal]
    criterion: [SM, MM, SR, MR, SS, MS, SSbar, MSbar]
    sample: 12
    resample: true
    repeats: 100
    k: 3
  - dataset: theorem2
    criterion: [SS, MS]
    k: 2
quick:
  repeats: 10
report:
  - claim: "Theorem 1: on pyramidal data, intervals are optimal for diameters"
    test: at-least
    measure: matches_best
    within: [dataset, criterion]
    subject: {algorithm: convex-dp, dataset: pyramidal, criterion: [SM, MM]}
    value: 100
    order: 1
  - claim: "Theorem 2: for sums over pairs, intervals can cost more"
    test: higher
    measure: objective
    where: {dataset: theorem2}
    subject: {algorithm: convex-dp}
    within: criterion
    order: 2
  - claim: "Theorem 3: they are optimal for sums to a representative"
    test: at-least
    measure: matches_best
    within: [dataset, criterion]
    subject: {algorithm: convex-dp, dataset: pyramidal, criterion: SR}
    value: 100
    order: 3
  - table: Theorems 1 and 3. The convex optimum equals Jensen's
    measure: matches_best
    within: [dataset, criterion]
    where: {algorithm: convex-dp, dataset: [pyramidal, non_pyramidal]}
    rows: criterion
    columns: dataset
    published: published/convex_theorems.csv
    published_column: percent
    compare: digits
    note: Each instance is 12 seeded units of 24, in 3 clusters. The theorems promise 100 in three cells.
  - table: Theorem 2. Its counterexample, with a=1, b=3 and n=8
    measure: objective
    where: {dataset: theorem2}
    rows: criterion
    columns: algorithm
    published: published/convex_theorem2.csv
    note: The published values follow from the formulas in the theorem's proof.
