# How likely is a web frame to collapse in racking? Example values, in kN and m.
# Run it with: hullsure run frame.yaml
kind: frame

variables:
  racking: {dist: gumbel, mean: 320, cov: 0.25}
  cargo: {dist: normal, mean: 420, cov: 0.2}

# x is to the right and y is up. Put a node under each point load. Nodes, members and loads may each be the
# name of a CSV file instead.
nodes:
  port-foot: [0, 0]
  port-knee: [0, 4]
  midspan: [6, 4]
  starboard-knee: [12, 4]
  starboard-foot: [12, 0]

# fixed, pinned, roller (free to move along x), or each direction, as {x: fixed, y: fixed, rotation: 2.0e+6}
supports: {port-foot: fixed, starboard-foot: fixed}

# A section may give its scantlings and yield_stress in place of area, inertia and plastic_moment.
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

# fx, fy and mz (anticlockwise) on a node, or qx, qy and qn per length of a member; all linear in the variables
loads:
  - {node: port-knee, fx: racking}
  - {node: midspan, fy: -cargo - 30}

# Axial force and buckling count wherever a section has a yield_stress, and shear wherever it has scantlings.
# To ask for simpler hinges, name them: bending, or bending_axial.
# hinges: bending

# Sampling checks what the search found. This says when it stops.
# check: {target_cov: 0.01}

# Take each member away in turn, and rank them.
# redundancy: true
