description: A folder of format version 4.
runs:
- algorithm: [random, pnn, 'halves:labels', 'halves:centers']
  dataset: iris
  k: 3
  repeats: 2
  params: {}
