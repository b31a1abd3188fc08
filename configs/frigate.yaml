# A frigate's collapse in sagging, with 58 random variables grouped as in Table 3 of Chao and Ayyub (1996).
# They do not publish their section, so this one and its loads are our own. Moments are in kN·m.
kind: reliability
limit_state: ultimate_sag - still_water - waves
method: {name: conditional_expectation, variable: waves, samples: 50000}

section:
  plates: frigate/plates.csv
  stiffeners: frigate/stiffeners.csv
  mirror: true
  youngs_modulus_mpa: 206000
  span_m: 2.44
  vary:
    S8.span_m: compartment/2
    plates.span_m: frames
    S1.span_m: buckling
    S2.span_m: buckling
    S3.span_m: buckling
    S4.span_m: buckling
    S5.span_m: buckling
    S6.span_m: buckling
    S7.span_m: buckling
    stiffeners.tripping_span_m: tripping
    depth_factor: height/9.37
    breadth_factor: width/7.85
    P1.t_factor: t1
    P1.tension_zone: weld1
    P2.t_factor: t2
    P2.tension_zone: weld2
    P3.t_factor: t3
    P3.tension_zone: weld3
    P4.t_factor: t4
    P4.tension_zone: weld4
    P5.t_factor: t5
    P5.tension_zone: weld5
    P6.t_factor: t6
    P6.tension_zone: weld6
    S1.hw_factor: hw1
    S1.tw_factor: tw1
    S1.bf_factor: bf1
    S1.tf_factor: tf1
    S2.hw_factor: hw2
    S2.tw_factor: tw2
    S2.bf_factor: bf2
    S2.tf_factor: tf2
    S3.hw_factor: hw3
    S3.tw_factor: tw3
    S3.bf_factor: bf3
    S3.tf_factor: tf3
    S4.hw_factor: hw4
    S4.tw_factor: tw4
    S4.bf_factor: bf4
    S4.tf_factor: tf4
    S5.hw_factor: hw5
    S5.tw_factor: tw5
    S5.bf_factor: bf5
    S5.tf_factor: tf5
    S6.hw_factor: hw6
    S6.tw_factor: tw6
    S6.bf_factor: bf6
    S6.tf_factor: tf6
    S7.hw_factor: hw7
    S7.tw_factor: tw7
    S7.bf_factor: bf7
    S7.tf_factor: tf7
    S8.hw_factor: hw8
    S8.tw_factor: tw8
    S8.bf_factor: bf8
    S8.tf_factor: tf8
    MS.youngs_modulus_mpa: E_MS
    MS.yield_factor: yield_MS
    HTS.youngs_modulus_mpa: E_HTS
    HTS.yield_factor: yield_HTS
    HY.youngs_modulus_mpa: E_HY
    HY.yield_factor: yield_HY

variables:
  still_water: {dist: normal, mean: 150000, cov: 0.15}
  waves: {dist: gumbel, mean: 290000, cov: 0.2}
  compartment: {dist: normal, mean: 12.2, std: 0.013}
  frames: &spacing {dist: normal, mean: 2.44, std: 0.006}
  buckling: *spacing
  tripping: {dist: normal, mean: 1.7, std: 0.006}
  height: {dist: normal, mean: 9.37, std: 0.013}
  width: {dist: normal, mean: 7.85, std: 0.013}
  t1: &thickness {dist: normal, mean: 1, cov: 0.04}
  weld1: &weld {dist: normal, mean: 3.75, cov: 0.1}
  t2: *thickness
  weld2: *weld
  t3: *thickness
  weld3: *weld
  t4: *thickness
  weld4: *weld
  t5: *thickness
  weld5: *weld
  t6: *thickness
  weld6: *weld
  hw1: &size {dist: normal, mean: 1, cov: 0.05}
  tw1: *thickness
  bf1: *size
  tf1: *thickness
  hw2: *size
  tw2: *thickness
  bf2: *size
  tf2: *thickness
  hw3: *size
  tw3: *thickness
  bf3: *size
  tf3: *thickness
  hw4: *size
  tw4: *thickness
  bf4: *size
  tf4: *thickness
  hw5: *size
  tw5: *thickness
  bf5: *size
  tf5: *thickness
  hw6: *size
  tw6: *thickness
  bf6: *size
  tf6: *thickness
  hw7: *size
  tw7: *thickness
  bf7: *size
  tf7: *thickness
  hw8: *size
  tw8: *thickness
  bf8: *size
  tf8: *thickness
  E_MS: &modulus {dist: normal, mean: 207000, cov: 0.04}
  yield_MS: &yield {dist: normal, mean: 1.05, cov: 0.07}
  E_HTS: *modulus
  yield_HTS: *yield
  E_HY: *modulus
  yield_HY: *yield
