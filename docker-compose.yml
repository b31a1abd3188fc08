# The whole service. Put POSTGRES_PASSWORD, REDIS_PASSWORD and HULLSURE_TOKENS in .env (docs/service.md), then:
#   docker compose up --build --detach --scale worker=4

x-store: &store postgresql://hullsure:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/hullsure
x-broker: &broker redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0

x-hullsure: &hullsure
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
  # A part with no port touches this file every few seconds while it is fit for work.
  healthcheck:
    test: [CMD-SHELL, 'find "$$HULLSURE_HEALTH_FILE" -mmin -1 | grep -q .']
    interval: 10s
    start_period: 30s

services:
  api:
    <<: *hullsure
    command: [hullsure, serve, --no-scheduler]
    environment:
      HULLSURE_HOST: 0.0.0.0
      HULLSURE_PORT: "8000"
      HULLSURE_STORE: *store
      HULLSURE_TOKENS: ${HULLSURE_TOKENS:?set it in .env, as NAME:SECRET}
    # Tokens travel in clear over HTTP, so other machines should come through a TLS proxy.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import os, urllib.request as web; web.urlopen(f"http://127.0.0.1:{os.environ['HULLSURE_PORT']}/healthz")
      interval: 10s
      start_period: 30s

  scheduler:
    <<: *hullsure
    command: [hullsure, scheduler]
    environment:
      HULLSURE_STORE: *store
      HULLSURE_BROKER_URL: *broker
      HULLSURE_HEALTH_FILE: /tmp/healthy

  worker:
    <<: *hullsure
    command: [hullsure, worker, --workers, "1"]
    environment:
      HULLSURE_BROKER_URL: *broker
      HULLSURE_HEALTH_FILE: /tmp/healthy
    depends_on:
      redis: {condition: service_healthy}
    deploy:
      replicas: 2

  intake:
    <<: *hullsure
    command: [hullsure, intake]
    environment:
      HULLSURE_STORE: *store
      HULLSURE_BROKER_URL: *broker
      HULLSURE_HEALTH_FILE: /tmp/healthy

  redis:
    image: redis:7
    restart: unless-stopped
    # The append-only file keeps submissions that the intake has not yet taken.
    command: [redis-server, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: hullsure
      POSTGRES_DB: hullsure
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that first creates the database listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, hullsure]
      interval: 5s

volumes:
  redis:
  postgres:
