# Collapse of the portal frame in section 2.3.7 of Pu (1995), by β-unzipping. In kN and m.
kind: frame
variables:
  P1: {dist: normal, mean: 20, cov: 0.3}
  P2: {dist: normal, mean: 40, cov: 0.3}
nodes: {A: [0, 0], B: [0, 5], C: [5, 5], D: [10, 5], E: [10, 0]}
supports: {A: fixed, E: fixed}
sections:
  column: {modulus: 2.1e+8, area: 4.0e-3, inertia: 3.58e-5, plastic_moment: {dist: normal, mean: 75, cov: 0.05, per: hinge}}
  beam: {modulus: 2.1e+8, area: 4.0e-3, inertia: 4.77e-5, plastic_moment: {dist: normal, mean: 101, cov: 0.05, per: hinge}}
members:
  left: {from: A, to: B, section: column}
  beam-1: {from: B, to: C, section: beam}
  beam-2: {from: C, to: D, section: beam}
  right: {from: D, to: E, section: column}
loads:
  - {node: B, fx: P1}
  - {node: C, fy: -P2}
hinges: bending
