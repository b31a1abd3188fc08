# The lifetime hogging and sagging moments of a bulk carrier on two trades, with its still-water moments in kN·m.
kind: long_term
rao: jensen
ship: {length_m: 238, breadth_m: 45, draught_m: 16, block_coefficient: 0.843}
route:
  life_years: 25
  maintenance_weeks: 1
  trades:
    - {share: 0.6, file: routes/channel-to-halifax.csv, port_days: 4}
    - {share: 0.4, from: Santos, to: DEHAM, port_days: 6}
speed_knots: 14
speed_reduction: [{above_m: 6, speed_knots: 9}, {above_m: 10, speed_knots: 5}]
spectrum: pierson_moskowitz
spreading: cos2
headings: uniform
nonlinear: {flare: 0.1}
voyages: {days: 12}
conditions:
  laden: {share: 0.55, still_water: {mean: -1.6e6, std: 4e5}}
  ballast: {share: 0.45, draught_m: 8.5, block_coefficient: 0.79, still_water: {mean: 2.1e6, std: 3e5}}
