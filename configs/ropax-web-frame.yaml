# A web frame of a RoPax ferry, racked by its roll. A made-up ship, in kN and m, with its parts in tables.
kind: frame
variables:
  # The greatest transverse acceleration at the upper deck, in g.
  roll: {dist: gumbel, mean: 0.34, cov: 0.22}
  trailers: {dist: normal, mean: 38, cov: 0.2}
  cars: {dist: normal, mean: 12, cov: 0.2}

nodes: ropax-web-frame/nodes.csv
members: ropax-web-frame/members.csv
loads: ropax-web-frame/loads.csv

# The hull below the main deck is far stiffer than the web frames, but not rigid.
supports:
  P0: {x: fixed, y: fixed, rotation: 2.0e+6}
  C0: pinned
  S0: {x: fixed, y: fixed, rotation: 2.0e+6}

sections:
  side:
    modulus: 2.06e+8
    # Plates from one mill are alike.
    yield_stress: {dist: lognormal, mean: 3.9e+5, cov: 0.07, per: member, correlation: 0.5}
    scantlings: {shape: girder, plate_width: 0.8, plate_thickness: 0.009, web_height: 0.55, web_thickness: 0.01, flange_width: 0.2, flange_thickness: 0.015}
  trailer-deck:
    modulus: 2.06e+8
    yield_stress: {dist: lognormal, mean: 3.9e+5, cov: 0.07, per: member, correlation: 0.5}
    scantlings: {shape: girder, plate_width: 0.8, plate_thickness: 0.012, web_height: 0.6, web_thickness: 0.01, flange_width: 0.2, flange_thickness: 0.015}
  light-deck:
    modulus: 2.06e+8
    yield_stress: {dist: lognormal, mean: 2.7e+5, cov: 0.07, per: member, correlation: 0.5}
    scantlings: {shape: girder, plate_width: 0.8, plate_thickness: 0.006, web_height: 0.45, web_thickness: 0.008, flange_width: 0.15, flange_thickness: 0.012}
  pillar:
    modulus: 2.06e+8
    yield_stress: {dist: lognormal, mean: 3.9e+5, cov: 0.07, per: member}
    scantlings: {shape: tube, diameter: 0.273, thickness: 0.0125}

hinges: bending_axial_buckling
check: {target_cov: 0.01}
