"""The fatigue life of a structural detail, by S-N curves (SSC-398, chapter 7)."""
