# A hull girder's ultimate moment against still-water, wave and slamming moments, by Monte Carlo.
# Example values, in MN·m.
kind: reliability
seed: 1
variables:
  Mu: {dist: lognormal, mean: 9000, std: 900}
  Msw: {dist: normal, mean: 2000, std: 400}
  Mw: {dist: gumbel, mean: 3000, cov: 0.1}
  Md: {dist: gumbel, mean: 900, cov: 0.3}
  kw: {dist: normal, mean: 1, cov: 0.05}
  kd: {dist: normal, mean: 0.7, cov: 0.15}
limit_state: Mu - Msw - kw*(Mw + kd*Md)
method: {name: monte_carlo, samples: 1e8}
