"""The manual's page on the library's seas runs, and its objects work with the rest of the library."""

import subprocess
import sys

import numpy as np
import pytest

import hullsure.sea
import waves
from manual import blocks_of


def write_hydrostar(path):
    """The made-up bending moment, at a tanker's size and 6 knots."""
    headings = np.arange(0, 181, 15)
    amplitudes = 4e5 * np.abs(waves.bending(waves.FREQUENCIES[:, None], headings))
    lines = [
        f"# Waterdepth : Inf.\n# Forward speed : {6 * waves.KNOT:.4f} m/s",
        "#RAOTYPE : INTERNALLOAD\n#COMPONENT : 5\n#UNIT : N.m/m",
        f"#NBHEADING {len(headings)}\n#HEADING {' '.join(map(str, headings))}\n#---w(r/s)---",
        *(
            " ".join(map(str, [w, *row, *0 * row]))
            for w, row in zip(waves.FREQUENCIES, amplitudes, strict=True)
        ),
        "#ENDFILE",
    ]
    path.write_text("\n".join(lines))


def test_the_page_runs_and_its_numbers_are_the_textbooks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_hydrostar(tmp_path / "midship.rao")
    names = {}
    exec("\n".join(blocks_of("docs/library-seas.md", "python")), names)

    expected = waves.moments(12, 14, 180, knots=6, gamma=3.3)
    std, cycles = 400 * np.sqrt(expected.m0), 3 * 3600 * expected.rate
    bending = names["bending"]
    assert bending.most_probable_extreme(duration_hours=3) == pytest.approx(
        std * np.sqrt(2 * np.log(cycles)), 1e-3
    )
    assert bending.warnings == []
    assert names["year"].damage < names["year"].design_damage


def test_form_takes_the_extreme_and_gives_back_its_risk():
    rao, sea = hullsure.sea.Rao.jensen(**waves.SHIP), hullsure.sea.Jonswap(hs_m=12, tp_s=14)
    bending = hullsure.sea.short_term_response(rao, sea, heading_deg=180)
    design = bending.design_extreme(duration_hours=2, risk=1e-4)
    result = hullsure.form(f"{design} - wave", {"wave": bending.extreme_distribution(duration_hours=2)})
    assert result.pf == pytest.approx(1e-4, rel=1e-4)


def test_importing_the_packages_costs_nothing_and_using_them_needs_no_job():
    script = (
        "import sys, hullsure.sea, hullsure.fatigue\n"
        "assert 'numpy' not in sys.modules\n"
        "from hullsure.sea import *\n"
        "from hullsure.fatigue import *\n"
        "hullsure.read_rao\n"
        "print(sorted({'pandas', 'scipy.stats', 'hullsure.jobs', 'sqlalchemy'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (done.stdout, done.stderr) == ("[]\n", "")
