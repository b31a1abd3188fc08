# The storms met on three of the routes in Table 2.3.1 of SSC-398. Each zone has its years at sea.
kind: route
routes:
  atlantic-north: {zones: {8: 5.9, 9: 5.9, 10: 2.9, 11: 2.9}}
  atlantic-south: {zones: {23: 7.72, 24: 7.0, 25: 1.86}}
  pacific-north: {zones: {13: 7.15, 14: 0.55, 20: 7.0, 22: 0.86, 29: 0.86, 30: 1.0}}
wave_heights_m: [14, 16, 18, 20]
sea_states_per_year: 1000
correlation: 0.6
target_probability: 0.059
