# Which trade, speed and loading gives a 238 m bulk carrier its greatest wave bending moment?
kind: long_term
rao: jensen
ship: {length_m: 238, breadth_m: 45, draught_m: 16, block_coefficient: 0.843}
years_at_sea: 20
spectrum: pierson_moskowitz
spreading: cos2
headings: uniform
speed_reduction: {above_m: 10, speed_knots: 5, share: 0.8}
rank: {greatest: most_probable_extreme}
sweep:
  route:
    - {from: Rotterdam, to: New York}
    - {from: "Hamburg, Germany", to: Montreal}
    - {from: Narvik, to: Rotterdam}
    - {from: USBAL, to: Genova}
    - {from: New Orleans, to: Rotterdam}
    - {from: Santos, to: DEHAM}
    - {from: Santos, to: Qingdao}
    - {from: Richards Bay, to: Rotterdam}
    - {from: Singapore, to: Rotterdam}
    - {from: Singapore, to: Rotterdam, avoid: suez}
    - {from: Port Hedland, to: Qingdao}
    - {from: AUNTL, to: Yokohama}
    - {from: Fremantle, to: Durban}
    - {from: Yokohama, to: Los Angeles}
    - {from: CAVAN, to: Shanghai}
    - {from: Valparaiso, to: Shanghai}
    - {from: Auckland, to: Callao}
    - {from: Jebel Ali, to: Singapore}
    - {from: Houston, to: Yokohama}
    - {from: Buenos Aires, to: Cape Town}
  speed_knots: [10, 14]
  conditions:
    - laden: {share: 1}
    - ballast: {share: 1, draught_m: 8.5, block_coefficient: 0.79}
