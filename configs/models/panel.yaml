# A deck plate whose strength comes from a registered model. Example values, in N and mm.
kind: reliability
variables:
  t: {dist: normal, mean: 12, cov: 0.04}
  sy: {dist: lognormal, mean: 313, cov: 0.08}
  E: {dist: lognormal, mean: 207000, cov: 0.04}
  stress: {dist: gumbel, mean: 110, cov: 0.15}
models:
  strength:
    name: plate_strength   # or plate_program
    inputs: {breadth: 700, thickness: t, yield_stress: sy, modulus: E}
limit_state: strength - stress
