# Sagging collapse of SSC-398's Cruiser 1 (Table 5.4.1), as built and at two lower strengths.
# Moments are in 1e4 ft·LT.
kind: reliability
variables:
  Mu: {dist: lognormal, mean: 59.6, cov: 0.1}
  Msw: {dist: normal, mean: 6.14, std: 0.922}
  Mw: {dist: rayleigh_extreme, mean: 19.9, std: 1.99}
  Md: {dist: rayleigh_extreme, mean: 7.96, std: 2.39}
  kw: {dist: normal, mean: 1, std: 0.05}
  kd: {dist: normal, mean: 0.7, std: 0.105}
limit_state: Mu + Msw - kw*(Mw + kd*Md)
method: form
sweep:
  variables.Mu.mean: [59.6, 50, 40]
