# How well does a strength formula predict your tests?
# Run it with: hullsure run calibration.yaml
kind: calibration

# A CSV or xlsx file, or its columns. These are six of the stiffened panels in SSC-354's Table 12.1.
tests:
  b: [88.4, 147, 221, 88.4, 177, 265]
  t: [3.07, 2.62, 2.54, 3.07, 3.05, 3.07]
  hw: [17.4, 30.4, 54.1, 17.4, 17.5, 34]
  L: [244, 384, 638, 488, 244, 422]
  sy: [250, 250, 256, 225, 242, 227]
  strength_ratio: [0.976, 0.733, 0.713, 0.824, 0.764, 0.569]

# Expressions in the columns
observed: strength_ratio*sy
predicted: >
  panel_faulkner(span=L, breadth=b, thickness=t, web_height=hw, web_thickness=4.9,
                 flange_breadth=12.7, flange_thickness=6.2, yield_stress=sy, modulus=190000, tension_zone=3)
