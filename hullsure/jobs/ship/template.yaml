# How likely is this ship to fail in its life, and does it meet the recommended targets?
# Run it with: hullsure run ship.yaml --out results
kind: ship
# commercial or naval. It chooses the uncertainties and the targets.
service: commercial
# Without `rao`, these give the wave moment by Jensen's formula.
ship: {length_m: 95, breadth_m: 20, draught_m: 4.5, block_coefficient: 0.85}

# Two ports, a route file, or the years in each zone.
route: {from: Kiel, to: Tallinn, speed_knots: 10, port_days: 3}
life_years: 25

# The greatest still-water moments that are allowed, positive in hogging.
conditions:
  loaded: {share: 0.6, still_water_knm: -1.4e5}
  ballast: {share: 0.4, still_water_knm: 1.6e5, draught_m: 2.8}

# Half of the midship section. Either list may be a CSV or xlsx file with these columns.
section:
  mirror: true
  youngs_modulus_mpa: 206000
  yield_mpa: 315
  span_m: 2.4
  plates:
    - {id: bottom, y1_m: 0, z1_m: 0, y2_m: 10, z2_m: 0, t_mm: 13}
    - {id: side, y1_m: 10, z1_m: 0, y2_m: 10, z2_m: 7, t_mm: 12}
    - {id: deck, y1_m: 10, z1_m: 7, y2_m: 0, z2_m: 7.2, t_mm: 13}
  stiffeners:
    - {plate_id: bottom, count: 14, type: tee, hw_mm: 250, tw_mm: 10, bf_mm: 100, tf_mm: 14}
    - {plate_id: side, count: 9, type: angle, hw_mm: 200, tw_mm: 9, bf_mm: 90, tf_mm: 12}
    - {plate_id: deck, count: 14, type: bulb, hw_mm: 220, tw_mm: 10}
  # With this, the ship is assessed at the end of its life, and β is traced over its ages.
  corrosion: {coating_life_years: 7, rate_mm_per_year: 0.06}

# Optional. Category 1 is a harmless crack, and 3 one that threatens the ship.
fatigue:
  deck butt: {z_m: 7.2, curve: {name: D, second_slope: 5}, category: 2}

# Any of SSC-398's models can be replaced.
# uncertainty:
#   wave: {cov: 0.15}
