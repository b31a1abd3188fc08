# What is the greatest wave bending moment in the ship's life?
# Run it with: hullsure run long_term.yaml
kind: long_term

# The transfer function. With one from a seakeeping program, write rao: {file: midship.rao}.
rao: jensen
# Jensen's formula needs these, and they also give the rule moments for comparison.
ship: {length_m: 238, breadth_m: 45, draught_m: 16, block_coefficient: 0.843}

# A built-in table or {file: scatter.csv}. For a route, write route: {from: Rotterdam, to: New York} instead.
climate: iacs-rec34-rev1
years_at_sea: 20

spectrum: pierson_moskowitz
spreading: cos2

# Or the share of each heading, as {180: 3, 135: 2, 90: 1}. 180 is head seas.
headings: uniform
speed_knots: 14
speed_reduction: {above_m: 7, speed_knots: 5}

# Leave this out for a linear response, whose hogging and sagging are equal.
nonlinear: {flare: 0.1}
