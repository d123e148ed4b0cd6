description: 'Merge paper, Figures 9-11: the cost of the optimal searches on blocks
  of Bridge.'
runs:
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [none, simple, strong]
  k: 2
  sample: [4, 6, 8, 10, 12, 14, 16, 18, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params:
    bound: [none, partial]
  k: 2
  sample: [4, 6, 8, 10, 12, 14, 16, 18, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [none, simple, strong]
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params:
    bound: [none, partial]
  k: 5
  sample: [6, 7, 8, 9, 10, 11, 12, 13, 14]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [none, simple, strong]
  k: 9
  sample: [10, 11, 12, 13, 14, 15]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params:
    bound: [none, partial]
  k: 9
  sample: [10, 11, 12, 13, 14, 15]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: merge-bb
  params:
    bound: [simple, strong]
  k: [5, 9]
  sample: [16, 18, 20]
- dataset: bridge
  resample: true
  repeats: 3
  algorithm: partition-bb
  params: {bound: partial}
  k: [5, 9]
  sample: [16, 18, 20]
report:
- figure: Figures 9-11. Time against the number of points
  measure: seconds
  x: sample
  series: [algorithm, bound]
  panels: k
  log: y
  note: Means over three subsets. Below a millisecond, setting up takes most of the
    time.
- figure: Nodes visited
  measure: nodes
  x: sample
  series: [algorithm, bound]
  panels: k
  log: y
