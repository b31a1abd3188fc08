# A bulk carrier's midship bending in the North Atlantic's design storm, at every period, heading and speed.
kind: sea_state
rao: jensen
ship: {length_m: 238, breadth_m: 45, draught_m: 16, block_coefficient: 0.843}
wave_height_m: 16.9
tz_s: {start: 10, stop: 17, count: 15}
heading_deg: {start: 90, stop: 180, count: 7}
speed_knots: [0, 5, 10]
spectrum: {name: jonswap, gamma: 2}
spreading: cos2
duration_hours: 3
risk: 0.01
nonlinear: {flare: 0.1}
whipping: {share: 0.2, factor: 0.7}
still_water: -1.6e6
