# Which storms will the ship meet in its life?
# Run it with: hullsure run route.yaml
kind: route

routes:
  # Between two ports. For your own route, write file: voyage.gpx in place of from and to.
  atlantic: {from: Rotterdam, to: New York, life_years: 20, speed_knots: 15, port_days: 3}
  # Or the years at sea in each nautical zone of Global Wave Statistics, 1 to 104
  singapore-to-suez: {zones: {37: 3, 50: 4, 60: 6, 61: 4}}

# Significant wave heights
wave_heights_m: [12, 14, 16, 18]

# Independent sea states in a year: 2922 for three-hour states. SSC-398 uses 1000.
sea_states_per_year: 2922

# Between the storms of different zones, from 0 to 1. A list gives the results for each.
correlation: 0.6

# The design wave height is the one that a route meets with this probability.
target_probability: 0.05
