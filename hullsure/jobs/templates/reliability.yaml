# How likely is the hull girder to collapse in sagging? Example values, in MN·m.
# Run it with: hullsure run reliability.yaml
kind: reliability

# Any consistent units. Give each variable a mean with std or cov, or its own parameters.
# dist: normal, lognormal, gumbel, weibull, rayleigh, exponential, uniform, gamma or rayleigh_extreme.
# `lower` and `upper` truncate a distribution, and a bare number is a constant.
variables:
  ultimate: {dist: lognormal, mean: 8200, cov: 0.1}
  still_water: {dist: normal, mean: 2100, std: 400, upper: 3000}
  wave: {dist: gumbel, mean: 3400, cov: 0.12}
  model_factor: {dist: normal, mean: 1, cov: 0.1}

# correlations:
#   - [still_water, wave, 0.2]

# The structure fails when this is below zero. For a series system, name several under `limit_states`.
limit_state: ultimate - still_water - model_factor*wave

# Or {name: monte_carlo, samples: 1e7}, or form.
method: {name: monte_carlo, target_cov: 0.005}
seed: 1

# Any field can be swept. Each combination is a case.
# sweep:
#   variables.ultimate.mean: [7500, 8200, 9000]
