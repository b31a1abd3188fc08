"""What the result of each example in configs/ must show. No expected number is a record of an earlier run."""

from example_checks import frames, reliability, seas, sections, ship

# Each takes the example's job and its result, as plain data.
CHECKS = {
    "correlated-modes": reliability.correlated_modes,
    "cruiser-sagging": reliability.cruiser_sagging,
    "cut-sets": reliability.cut_sets,
    "deck-fatigue": seas.deck_fatigue,
    "design-storm": seas.design_storm,
    "four-ships": reliability.four_ships,
    "frigate": sections.frigate,
    "hull-margin": reliability.hull_margin,
    "jacket-truss": frames.jacket_truss,
    "lifetime-bending": seas.lifetime_bending,
    "ocean-routes": seas.ocean_routes,
    "portal-frame": frames.portal_frame,
    "ropax-front": frames.ropax_front,
    "ropax-web-frame": frames.any_frame,
    "swath-cross-deck": frames.swath_cross_deck,
    "swath-design": frames.swath_design,
    "tanker": ship.tanker,
    "tanker-conditions": reliability.tanker_conditions,
    "tanker-damage": sections.tanker_damage,
    "tanker-section": sections.tanker_section,
    "tanker-web-frame": frames.tanker_web_frame,
    "twenty-trades": seas.twenty_trades,
}
