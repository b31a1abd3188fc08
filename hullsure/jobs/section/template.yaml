# At what bending moment does the hull girder collapse?
# Run it with: hullsure run section.yaml
kind: section

section:
  # Half of a barge. y is to port and z is up. Either list may be a CSV or xlsx file with these columns.
  mirror: true
  youngs_modulus_mpa: 206000
  # For the rows that give none of their own. The span is the distance between transverse frames.
  yield_mpa: 315
  span_m: 2.4
  # A plate is corrugated by corrugation_depth_mm, corrugation_pitch_mm and corrugation_flange_mm.
  plates:
    - {id: bottom, y1_m: 0, z1_m: 0, y2_m: 9, z2_m: 0, t_mm: 13}
    - {id: bilge, y1_m: 9, z1_m: 0, y2_m: 10, z2_m: 1, t_mm: 13, arc_radius_m: 1}
    - {id: side, y1_m: 10, z1_m: 1, y2_m: 10, z2_m: 7, t_mm: 12}
    - {id: deck, y1_m: 10, z1_m: 7, y2_m: 0, z2_m: 7.2, t_mm: 12}
    - {id: bulkhead, y1_m: 0, z1_m: 0, y2_m: 0, z2_m: 7.2, t_mm: 10}
  # `count` spaces them evenly. Give y_m and z_m instead for one at a time.
  # A hat is {type: hat, hw_mm: 150, tw_mm: 6, bf_mm: 100, base_mm: 250}, by its middle lines.
  stiffeners:
    - {plate_id: bottom, count: 12, type: tee, hw_mm: 250, tw_mm: 10, bf_mm: 100, tf_mm: 14}
    - {plate_id: side, count: 8, type: angle, hw_mm: 200, tw_mm: 9, bf_mm: 90, tf_mm: 12}
    - {plate_id: deck, count: 14, type: bulb, hw_mm: 200, tw_mm: 10}
    - {plate_id: bulkhead, count: 9, type: flat, hw_mm: 160, tw_mm: 12}

  # Leave this out for the section as it is built.
  corrosion: {age_years: 20, coating_life_years: 7, rate_mm_per_year: {all: 0.05, deck: 0.1}}
