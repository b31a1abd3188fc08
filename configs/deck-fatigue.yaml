# Spectral fatigue of a butt weld in a bulk carrier's deck, as welded and after two treatments.
kind: fatigue
rao: jensen
ship: {length_m: 238, breadth_m: 45, draught_m: 16, block_coefficient: 0.843}
section_modulus_m3: 44.75
climate: iacs-rec34-rev1
spectrum: pierson_moskowitz
spreading: cos2
headings: uniform
speed_knots: 10
years_at_sea: 21
life_years: 25
curve: {name: D, second_slope: 5, knee_cycles: 1e7}
stress_concentration: 1.5
stress_error: {cov: 0.25}
miner_sum: {cov: 0.3}
format: integrated
target_beta: 2.5
sweep:
  treatment: [1, grinding, hammer_peening]
