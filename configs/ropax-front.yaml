# The mass of the RoPax web frame against its reliability in racking, from catalogues of sizes.
kind: optimise
job: ropax-web-frame.yaml
design:
  side_web: {field: sections.side.scantlings.web_height, values: [0.45, 0.5, 0.55, 0.6, 0.65, 0.7]}
  side_flange: {field: sections.side.scantlings.flange_width, values: [0.15, 0.2, 0.25, 0.3]}
  trailer_web: {field: sections.trailer-deck.scantlings.web_height, values: [0.5, 0.55, 0.6, 0.65, 0.7]}
  light_web: {field: sections.light-deck.scantlings.web_height, values: [0.35, 0.4, 0.45, 0.5, 0.55]}
  pillar: {field: sections.pillar.scantlings.diameter, values: [0.2191, 0.273, 0.3239]}
minimise: weight
maximise: beta
constraints: beta >= 2
method: {name: genetic, population: 12, generations: 5}
# Safety matters twice as much as mass.
choose: {pairwise: [[beta, weight, 2]], norm: 2}
during_search:
  search: {delta_beta: 1, branches_per_level: 10}
  check: {target_cov: 0.04}
