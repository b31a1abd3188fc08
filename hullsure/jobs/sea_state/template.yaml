# How large does a response get in a storm?
# Run it with: hullsure run sea_state.yaml
kind: sea_state

# The transfer function. With one from a seakeeping program, write rao: {file: midship.rao}.
rao: jensen
ship: {length_m: 238, breadth_m: 45, draught_m: 16, block_coefficient: 0.843}

# Every combination of these is computed. Give the period as tz_s, tp_s, t01_s or t0m1_s.
wave_height_m: [12, 15]
tz_s: {start: 9, stop: 15, count: 7}
heading_deg: [180, 150, 120]  # 180 is head seas
speed_knots: 5

spectrum: {name: jonswap, gamma: 2}
spreading: cos2

duration_hours: 3
# The probability that the design extreme is exceeded.
risk: 0.01

# Leave this out for a linear response, whose hogging and sagging are equal.
nonlinear: {skewness: 0.16, kurtosis: 3.15, at_wave_height_m: 15}
