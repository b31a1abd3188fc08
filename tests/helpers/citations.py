"""Which methods an HTML report cites on the strength of its assumptions."""

import re

_SOURCES = {
    "nataf": "P.-L. Liu and A. Der Kiureghian",
    "jensen": "J. J. Jensen",
    "zones": "DNV-RP-C205",
    "rec34": "IACS Recommendation 34",
}


def cited(page):
    methods = "".join(re.findall(r'<section id="methods">.*?</section>', page, re.DOTALL))
    return {name for name, source in _SOURCES.items() if source in methods}
