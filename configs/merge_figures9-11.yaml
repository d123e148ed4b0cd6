description: "Merge paper, Figures 9-11: the cost of the optimal searches on blocks of Bridge."
paper: merge
dataset: bridge
resample: true
repeats: 3
runs:
  - {algorithm: merge-bb, params: &merge {bound: [none, simple, strong]}, k: 2, sample: &two [4, 6, 8, 10, 12, 14, 16, 18, 20]}
  - {algorithm: partition-bb, params: &partition {bound: [none, partial]}, k: 2, sample: *two}
  - {algorithm: merge-bb, params: *merge, k: 5, sample: &five [6, 7, 8, 9, 10, 11, 12, 13, 14]}
  - {algorithm: partition-bb, params: *partition, k: 5, sample: *five}
  - {algorithm: merge-bb, params: *merge, k: 9, sample: &nine [10, 11, 12, 13, 14, 15]}
  - {algorithm: partition-bb, params: *partition, k: 9, sample: *nine}
  - {algorithm: merge-bb, params: {bound: [simple, strong]}, k: [5, 9], sample: &large [16, 18, 20]}
  - {algorithm: partition-bb, params: {bound: partial}, k: [5, 9], sample: *large}
quick:
  repeats: 1
  sample: [10, 12]
report:
  # Smaller instances are over before the clock can tell the searches apart.
  - &race
    claim: Merge beats partition search in time at k=5 and 9, n=16 to 20
    test: lower
    measure: seconds
    where: {k: [5, 9], sample: *large}
    subject: {algorithm: merge-bb, bound: simple}
    against: {algorithm: partition-bb, bound: partial}
    within: [k, sample]
    expected: does not hold
    needs_full_run: true
    order: 1
  - <<: *race
    claim: The same, with the inexact bound
    subject: {algorithm: merge-bb, bound: strong}
    show: bound
    expected: holds
    order: 2
  - <<: *race
    claim: Partition search wins at k=2
    where: {k: 2, sample: *large}
    subject: {algorithm: partition-bb, bound: partial}
    against: {algorithm: merge-bb, bound: simple}
    expected: holds
    order: 3
  - figure: Figures 9-11. Time against the number of points
    measure: seconds
    x: sample
    series: [algorithm, bound]
    panels: k
    log: y
    note: Means over three subsets. Below a millisecond, setting up takes most of the time.
  - figure: Nodes visited
    measure: nodes
    x: sample
    series: [algorithm, bound]
    panels: k
    log: y
