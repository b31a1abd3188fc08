# Nine limit states in seven cut sets: example 8 of the CalREL manual.
kind: reliability
variables:
  x1: {dist: lognormal, mean: 100, std: 20}
  x2: {dist: lognormal, mean: 15, std: 3}
  x3: {dist: frechet, mean: 7, std: 2.1}
  x4: {dist: frechet, mean: 5, std: 1.5}
correlations:
  - [x1, x2, 0.2]
  - [x3, x4, 0.3]
limit_states:
  g1: x1 - 4*x3 - 4*x4
  g2: x1 - 2*x3 - 7*x4
  g3: x2 - 0.2*x3 - 0.7*x4
  g4: 2.5*x1 - 10*x3 - 5*x4
  g5: x1 - 10*x4
  g6: x2 - 0.05*x1 - 0.5*x4
  g7: 2*x1 - 5*x3 - 10*x4
  g8: 10*x2 - x1
  g9: x1 - 10*x3 - 20*x4
system:
  cut_sets: [[g1, g4], [g1, g5], [g1, g6], [g2, g7], [g2, not g5], [g2, g8], [g3, g9]]
