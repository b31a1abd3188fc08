# A pin-ended pillar against Euler's load.
kind: pillar
length_m: 4
stiffness_knm2: 2000
loads_kn: [300, 600]
