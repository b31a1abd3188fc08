# What is the lightest design that meets its target?
# Run it with: hullsure run optimise.yaml --out results
# That writes the chosen design as results/design.yaml.
kind: optimise

# A reliability, frame, section or ship job, or the name of its file. Here, a beam in kN and m.
job:
  kind: reliability
  variables:
    b: 0.1
    h: 0.3
    fy: {dist: lognormal, mean: 3.5e5, cov: 0.08}
    M: {dist: gumbel, mean: 300, cov: 0.2}
  limit_state: fy*b*h**2/4 - M
  method: form

# Each sets a field of that job, from a range or from a list of `values`.
design:
  breadth: {field: variables.b, lower: 0.02, upper: 0.2}
  height: {field: variables.h, lower: 0.1, upper: 0.6}

# Frames, sections and ships have a weight of their own.
define: {weight: 7.85*breadth*height}
minimise: weight
constraints:
  - beta >= 3.7
  - height <= 8*breadth
