description: "Merge paper, Figures 9-11: the cost of the optimal searches on blocks of Bridge."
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
  - {algorithm: merge-bb, params: {bound: [simple, strong]}, k: [5, 9], sample: [16, 18, 20]}
  - {algorithm: partition-bb, params: {bound: partial}, k: [5, 9], sample: [16, 18, 20]}
quick:
  repeats: 1
  sample: [10, 12]
report:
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
