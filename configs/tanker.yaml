# A 234 m double-hull tanker of our own design, trading between the Gulf and Rotterdam for 25 years.
kind: ship
label: Aframax tanker, Ras Tanura to Rotterdam
service: commercial
ship: {length_m: 234, breadth_m: 44, draught_m: 15, block_coefficient: 0.83}

route: {from: Ras Tanura, to: Rotterdam, speed_knots: 14, port_days: 4}
life_years: 25
speed_reduction: {above_m: 6, speed_knots: 5}
nonlinear: {flare: 0.03}

# The greatest still-water moments that the loading manual allows, positive in hogging.
conditions:
  loaded: {share: 0.5, still_water_knm: -2.1e6}
  ballast: {share: 0.5, still_water_knm: 2.6e6, draught_m: 8, block_coefficient: 0.78}

section:
  plates: tanker/plates.csv
  stiffeners: tanker/stiffeners.csv
  mirror: true
  youngs_modulus_mpa: 206000
  span_m: 3.8
  corrosion:
    coating_life_years: 7
    rate_mm_per_year: {all: 0.06, deck: 0.1}

fatigue:
  deck butt weld: {z_m: 21.8, curve: {name: D, second_slope: 5}, category: 3}
  bottom bracket toe: {z_m: 0.45, curve: {name: F, second_slope: 5}, stress_concentration: 1.2, category: 1}

frame: tanker-web-frame.yaml
