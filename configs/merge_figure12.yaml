description: "Merge paper, Figure 12: the cost of the polynomial variants on subsets of S1."
paper: merge
algorithm: [piecewise, lookahead]
dataset: s1
sample: [30, 40, 50, 60, 70, 80, 90, 100, 110, 120]
resample: true
repeats: 5
k: 15
params:
  depth: [2, 3]
quick:
  repeats: 1
report:
  - figure: Figure 12. Running time of the polynomial variants against the number of points
    order: 2
    measure: seconds
    x: sample
    series: [algorithm, depth]
    log: y
  - figure: Nodes visited
    measure: nodes
    x: sample
    series: [algorithm, depth]
    log: y
