# The 68 safety indices of SSC-398, Tables 5.4.3 and 5.4.6: two cruisers, the SL-7 and a tanker.
# Each row of four-ships.csv is a case, with the inputs of Tables 4.1.1 and 5.2.1-5.2.7.
# Moments are in ft·LT, stresses in LT/in² and section moduli in in²·ft.
# A `short` index is conditional on meeting the design storm; a `long` one is for 15 years at sea.
# Sixteen of the tanker's printed indices do not follow from its printed inputs.
kind: reliability
variables:
  R: {dist: lognormal, mean: 595640, cov: 0.1}    # a moment, or a stress if the mode is local
  SM: {dist: lognormal, mean: 23384, cov: 0.04}   # of the compressed flange
  Msw: {dist: normal, mean: 61400, cov: 0.15}
  Mw: {dist: rayleigh_extreme, mean: 198900, cov: 0.1}
  Md: {dist: rayleigh_extreme, mean: 79600, cov: 0.3}
  kw: {dist: normal, mean: 1, cov: 0.05}
  kd: {dist: normal, mean: 0.7, cov: 0.15}
  local: 0      # 1 for the secondary and tertiary modes
  sense: -1     # 1 if the still-water moment adds to the wave moment
  slamming: 1   # in sagging only
limit_state: R*SM**local - sense*Msw - kw*(Mw + slamming*kd*Md)
method: {name: sorm, fitting: point}
sweep: four-ships.csv
