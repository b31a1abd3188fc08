"""A chain that holds for the hull girder is no warning of a frame's collapse."""

from support import example, report_of, warned

SHIP = {
    "kind": "ship",
    "service": "commercial",
    "still_water_knm": 1.6e5,
    "wave_moments": {"lifetime_knm": {"hog": 3e5, "sag": 3.6e5}},
    "strengths": {
        "ultimate_knm": {"hog": 9.5e5, "sag": 8e5},
        "panel_mpa": {"hog": 280, "sag": 240},
        "plate_mpa": {"hog": 260, "sag": 220},
        "modulus_m3": {"deck": 2.6, "keel": 2.9},
    },
    "check": False,
}


def test_a_frame_that_collapses_before_the_panels_is_named():
    """Pu's portal has a β near 2.5, and these panels one above 4."""
    report = report_of(SHIP | {"frame": example("portal-frame", check={"target_cov": 0.1})})
    assert report.result.lifetime.failure_chain
    assert warned(report, "The frame is likelier to collapse than a panel")
    assert not warned(report_of(SHIP), "failure chain")
