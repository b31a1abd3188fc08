"""A toy kind of job: a pin-ended pillar against Euler's load. A test copies it into `hullsure/jobs`."""
