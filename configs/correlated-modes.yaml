# A series system of five modes in correlated variables: example 1 of Zanic's SENCOR.
kind: reliability
variables:
  x1: {dist: weibull, mean: 134, std: 23}
  x2: {dist: weibull, mean: 134, std: 23}
  x3: {dist: weibull, mean: 160, std: 35}
  x4: {dist: weibull, mean: 150, std: 30}
  x5: {dist: weibull, mean: 150, std: 30}
  x6: {dist: uniform, mean: 65, std: 20}
  x7: {dist: uniform, mean: 50, std: 15}
correlations:
  - [x1, x2, 0.4]
  - [x2, x3, 0.4]
  - [x3, x4, 0.4]
  - [x4, x5, 0.4]
  - [x1, x3, 0.2]
  - [x1, x4, 0.2]
  - [x1, x5, 0.2]
  - [x2, x4, 0.2]
  - [x2, x5, 0.2]
  - [x3, x5, 0.2]
  - [x6, x7, 0.4]
limit_states:
  g1: x1 + x2 + x4 + x5 - 5*x6
  g2: x1 + 2*x3 + 2*x4 + x5 - 5*x6 - 5*x7
  g3: x2 + 2*x3 + x4 - 5*x7
  g4: x1 + 2*x2 + x3 - 4*x6
  g5: x2 + x3 + 2*x4 - 4*x6
system: series
method: form
