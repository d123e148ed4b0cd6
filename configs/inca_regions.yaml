description: "INCA paper, Figures 3-4: the regions of five clusters under each metric."
paper: inca
algorithm: inca
dataset: [u1060, pcb3038]
metric: [l1, sqeuclidean, linf]
k: 5
keep: centers
report:
  - figure: Figures 3-4. The regions of five clusters
    kind: regions
    order: 4
    panels: [dataset, metric]
    note: The points are drawn only where the data is on the machine.
