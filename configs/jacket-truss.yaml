# One face of an X-braced jacket in a storm, and what is left of it if a brace is lost.
# A made-up platform, in MN and m.
kind: frame
structure: truss
variables:
  wave: {dist: lognormal, mean: 2.6, cov: 0.3}
  topside: {dist: normal, mean: 6, cov: 0.1}
# Load factors are multiples of the design wave.
nominal: {wave: 4.2}

nodes: {L0: [0, 0], R0: [24, 0], L1: [2, 18], R1: [22, 18], L2: [3.8, 34], R2: [20.2, 34], L3: [5.3, 48], R3: [18.7, 48]}
supports: {L0: pinned, R0: pinned}

sections:
  leg:
    modulus: 2.06e+5
    yield_stress: {dist: lognormal, mean: 390, cov: 0.07, per: member}
    scantlings: {shape: tube, diameter: 1.2, thickness: 0.03}
  brace:
    modulus: 2.06e+5
    yield_stress: {dist: lognormal, mean: 390, cov: 0.1, per: member}
    scantlings: {shape: tube, diameter: 0.55, thickness: 0.012}
    # A brace that has failed keeps some of its strength.
    behaviour: semi_brittle
    residual: 0.6

# Diagonals hold each other where they cross, which shortens the length that buckles.
members:
  left-1: {from: L0, to: L1, section: leg}
  left-2: {from: L1, to: L2, section: leg}
  left-3: {from: L2, to: L3, section: leg}
  right-1: {from: R0, to: R1, section: leg}
  right-2: {from: R1, to: R2, section: leg}
  right-3: {from: R2, to: R3, section: leg}
  rising-1: {from: L0, to: R1, section: brace, buckling_length: 14}
  falling-1: {from: L1, to: R0, section: brace, buckling_length: 14}
  rising-2: {from: L1, to: R2, section: brace, buckling_length: 12}
  falling-2: {from: L2, to: R1, section: brace, buckling_length: 12}
  rising-3: {from: L2, to: R3, section: brace, buckling_length: 10}
  falling-3: {from: L3, to: R2, section: brace, buckling_length: 10}
  level-1: {from: L1, to: R1, section: brace}
  level-2: {from: L2, to: R2, section: brace}
  deck: {from: L3, to: R3, section: leg}

loads:
  - {node: L3, fx: 0.8*wave, fy: -topside}
  - {node: R3, fy: -topside}
  - {node: L2, fx: 0.5*wave}
  - {node: L1, fx: 0.2*wave}

hinges: bending_axial_buckling
check: {target_cov: 0.01}

redundancy:
  # The least that can stand has one diagonal in each bay.
  parent: [left-1, left-2, left-3, right-1, right-2, right-3, rising-1, rising-2, rising-3, level-1, level-2, deck]
  damage:
    members: [rising-1, falling-1, rising-2, falling-2, rising-3, falling-3, level-1, level-2]
    # Until it is repaired, it must carry this share of the design load.
    demand: 0.7
