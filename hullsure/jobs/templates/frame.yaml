# How likely is a web frame to collapse in racking? Example values, in kN and m.
# Run it with: hullsure run frame.yaml
kind: frame

variables:
  racking: {dist: gumbel, mean: 320, cov: 0.25}
  cargo: {dist: normal, mean: 420, cov: 0.2}

# x is to the right and y is up. Hinges form only at nodes, so put one under each load.
nodes:
  port-foot: [0, 0]
  port-knee: [0, 4]
  midspan: [6, 4]
  starboard-knee: [12, 4]
  starboard-foot: [12, 0]

# fixed, pinned, or roller (free to move along x)
supports: {port-foot: fixed, starboard-foot: fixed}

# `per` says which hinges share one draw of the plastic moment: hinge, member or section.
sections:
  side:
    modulus: 2.06e+8
    area: 0.018
    inertia: 0.0011
    plastic_moment: {dist: lognormal, mean: 1100, cov: 0.08, per: member}
  deck:
    modulus: 2.06e+8
    area: 0.02
    inertia: 0.0014
    plastic_moment: {dist: lognormal, mean: 1250, cov: 0.08, per: section}

members:
  port-side: {from: port-foot, to: port-knee, section: side}
  port-deck: {from: port-knee, to: midspan, section: deck}
  starboard-deck: {from: midspan, to: starboard-knee, section: deck}
  starboard-side: {from: starboard-knee, to: starboard-foot, section: side}

# fx, fy and mz (anticlockwise), each linear in the variables
loads:
  - {node: port-knee, fx: racking}
  - {node: midspan, fy: -cargo - 30}

hinges: bending

# A wider search takes longer and misses less.
# search: {delta_beta: 3, branches_per_level: 400}
