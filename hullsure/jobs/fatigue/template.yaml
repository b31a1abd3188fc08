# How likely is a welded detail to crack?
# Run it with: hullsure run fatigue.yaml
kind: fatigue

# A built-in S-N curve, or {slope: 3, median_constant: 4e12, cov: 0.5}. Add second_slope: 5 for a knee.
curve: D

# The nominal stress ranges of the whole life follow Weibull's law. For spectral fatigue, give the keys of a
# long_term job and section_modulus_m3 instead.
ranges: {largest_mpa: 190, shape: 0.95, cycles: 7e7}
life_years: 25
stress_concentration: 1.2
# A weld in a plate over 22 mm thick cracks sooner.
thickness_mm: 20

# Lognormal uncertainties in the stress, and in Miner's sum at failure
stress_error: {cov: 0.155}
miner_sum: {cov: 0.3}

# The result gives the stress and the age at which β falls to this.
target_beta: 2.5
