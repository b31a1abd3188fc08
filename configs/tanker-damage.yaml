# What is left of the tanker's strength after ever deeper collisions? The damage tilts the neutral axis.
kind: section
section:
  plates: tanker/plates.csv
  stiffeners: tanker/stiffeners.csv
  mirror: true
  youngs_modulus_mpa: 206000
  span_m: 3.8
  damage:
    collision: {side: port, height_m: 13, penetration_m: 0}
design_moment_knm: {hog: 6.6e6, sag: 6.3e6}
sweep:
  section.damage.collision.penetration_m: [0, 1, 2.75, 6, 10]
