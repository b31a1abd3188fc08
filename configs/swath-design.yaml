# The lightest SWATH cross-deck frame that is safer than the one in swath-cross-deck.yaml, by Pu's algorithm.
kind: optimise
job: swath-cross-deck.yaml
design:
  deck_web: {field: sections.deck.scantlings.web_height, lower: 0.25, upper: 0.7}
  deck_web_t: {field: sections.deck.scantlings.web_thickness, lower: 0.005, upper: 0.012}
  deck_flange: {field: sections.deck.scantlings.flange_width, lower: 0.08, upper: 0.25}
  deck_flange_t: {field: sections.deck.scantlings.flange_thickness, lower: 0.008, upper: 0.02}
  strut_web: {field: sections.strut.scantlings.web_height, lower: 0.2, upper: 0.6}
  strut_web_t: {field: sections.strut.scantlings.web_thickness, lower: 0.005, upper: 0.012}
  strut_flange: {field: sections.strut.scantlings.flange_width, lower: 0.08, upper: 0.25}
  strut_flange_t: {field: sections.strut.scantlings.flange_thickness, lower: 0.008, upper: 0.02}
minimise: weight
constraints:
  - beta >= 3.1
  # The hinges must form before the webs and flanges buckle.
  - deck_web <= 60*deck_web_t
  - strut_web <= 60*strut_web_t
  - deck_flange <= 16*deck_flange_t
  - strut_flange <= 16*strut_flange_t
method: pu
# A narrow search will do, since the check finds what it misses.
during_search:
  search: {delta_beta: 1, branches_per_level: 20}
  check: {target_cov: 0.02}
