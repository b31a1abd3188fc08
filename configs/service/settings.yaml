# Settings for a service on several hosts. Give the same file to every part:
#   hullsure serve --no-scheduler --settings FILE
#   hullsure scheduler --settings FILE
#   hullsure worker --settings FILE
#   hullsure intake --settings FILE
# HULLSURE_STORE, HULLSURE_BROKER_URL and so on override it, and are the better place for passwords.
store: postgresql://hullsure@127.0.0.1:5432/hullsure
broker_url: redis://127.0.0.1:6379/0

host: 127.0.0.1
port: 8000
# Any other host needs tokens. `openssl rand -hex 24` makes a secret.
# tokens:
#   design-office: SECRET

# How long the jobs of a dead scheduler wait before another takes them over.
lease_seconds: 10
# Delete jobs this long after they end. Without it they are kept for ever.
# keep_days: 90

# The HULLSURE_MAX_* limits, by their names in lower case.
limits:
  queued_jobs: 10000
  sweep_cases: 1000000
