# How likely is the hull girder to collapse in sagging? Example values, in MN·m.
# Run it with: hullsure run reliability.yaml
kind: reliability

# Any consistent units. Give each variable a mean with std or cov, or its own parameters.
# dist: normal, lognormal, gumbel, weibull, frechet, rayleigh, exponential, uniform, gamma or rayleigh_extreme.
# `lower` and `upper` truncate a distribution, and a bare number is a constant.
variables:
  ultimate: {dist: lognormal, mean: 8200, cov: 0.1}
  still_water: {dist: normal, mean: 2100, std: 400, upper: 3000}
  wave: {dist: gumbel, mean: 3400, cov: 0.12}
  model_factor: {dist: normal, mean: 1, cov: 0.1}

# correlations:
#   - [still_water, wave, 0.2]

# The structure fails when this is below zero. For a system, name several under `limit_states`.
limit_state: ultimate - still_water - model_factor*wave

# `auto` explores, samples, and compares the answer with FORM's. Or form, sorm, monte_carlo, subset, ...
method: {name: auto, target_cov: 0.005}
seed: 1
sensitivities: true

# The mean strength that would give this safety index, and the partial factors there.
# target: {beta: 3.5, vary: ultimate.mean}

# Any field can be swept. Each combination is a case.
# sweep:
#   variables.ultimate.mean: [7500, 8200, 9000]
