# SSC-398's tanker in sagging over its life, half of it loaded and half in ballast. Moments in ft·LT.
# How strong would its hull girder have to be for the report's target of 3.5, and with which partial factors?
kind: reliability
variables:
  Mu: {dist: lognormal, mean: 1207433, cov: 0.11}
  Mw: {dist: rayleigh_extreme, mean: 943000, cov: 0.1}
  Md: {dist: rayleigh_extreme, mean: 188600, cov: 0.3}
  kw: {dist: normal, mean: 1, cov: 0.05}
  kd: {dist: normal, mean: 0.7, cov: 0.15}
limit_state: Mu - Msw - kw*(Mw + kd*Md)
conditions:
  loaded:
    share: 0.5
    variables:
      Msw: {dist: normal, mean: 100000, cov: 0.25}
  ballast:
    share: 0.5
    variables:
      Msw: {dist: normal, mean: -256700, cov: 0.25}   # it hogs
method: sorm
sensitivities: true
target: {beta: 3.5, vary: Mu.mean}
