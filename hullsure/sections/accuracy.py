"""How the collapse analysis compares with five box girders that were tested to collapse.

The girders are those of Nishihara and of Dowling in SSC-398's Table 2.2.2. The tests hold these figures.
"""

# The mean and the coefficient of variation of the predicted moment over the measured one.
BY_DEFAULT = 1.107, 0.043
WITH_TENSION_ZONE_OF_3 = 1.035, 0.026

TEST_BIAS_SUMMARY = (
    f"the rule's curves overstate five collapse tests by {BY_DEFAULT[0] - 1:.0%} on average, or "
    f"{WITH_TENSION_ZONE_OF_3[0] - 1:.1%} with tension_zone: 3; the moments are not corrected for it"
)
TEST_BIAS_TEXT = (
    "Ultimate moments are not corrected for bias. The rule's curves overstate all five box girders tested to "
    f"collapse, by {BY_DEFAULT[0] - 1:.0%} on average (COV {BY_DEFAULT[1]:.1%}), and by "
    f"{WITH_TENSION_ZONE_OF_3[0] - 1:.1%} (COV {WITH_TENSION_ZONE_OF_3[1]:.1%}) with tension_zone: 3 on "
    f"every plate. A model factor on the moment should have a mean of about {1 / BY_DEFAULT[0]:.2f} or "
    f"{1 / WITH_TENSION_ZONE_OF_3[0]:.2f}."
)
