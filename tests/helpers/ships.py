"""A small ship that is quick to assess."""

from ruamel.yaml import YAML

from hullsure.jobs.kinds import template


def coaster(**changes):
    """The template's, on a route that needs no search for lanes. A change to None drops the key."""
    job = YAML(typ="safe").load(template("ship"))
    job |= {"route": {"zones": {"11": 10, "16": 5}}, "ages_years": [0, 25], "check": False} | changes
    return {key: value for key, value in job.items() if value is not None}
