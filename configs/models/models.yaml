# Models are registered with the workers, and a job only names them:
#   hullsure run configs/models/panel.yaml --models configs/models/models.yaml
plate_strength:
  python: plate.py:ultimate_stress
  vectorised: true

# The same formula as an outside program, which gets an input deck and prints a listing.
plate_program:
  command: [awk, -f, plate.awk, deck.txt]
  files: [plate.awk]
  templates: {deck.txt: deck.template}
  output_pattern: 'ULTIMATE STRESS +(\S+)'
  timeout_seconds: 10
  seconds: 0.005
