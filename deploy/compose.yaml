# docs/deploying.md says how to start this. The secrets come from a file .env beside it.
name: cashline

x-role: &role
  image: cashline
  build: ..
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    redis: {condition: service_healthy}

x-settings: &settings
  CASHLINE_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  CASHLINE_ANNUAL_RATE: ${CASHLINE_ANNUAL_RATE:-}
  CASHLINE_NIGHTLY_AT: ${CASHLINE_NIGHTLY_AT:-}
  CASHLINE_TIMEZONE: ${CASHLINE_TIMEZONE:-}
  CASHLINE_RETENTION_DAYS: ${CASHLINE_RETENTION_DAYS:-}
  CASHLINE_WEBHOOK_HOSTS: ${CASHLINE_WEBHOOK_HOSTS:-}
  CASHLINE_WEBHOOK_SECRET: ${CASHLINE_WEBHOOK_SECRET:-}
  CASHLINE_NIGHTLY_CALLBACK_URL: ${CASHLINE_NIGHTLY_CALLBACK_URL:-}

services:
  api:
    <<: *role
    environment:
      <<: *settings
      CASHLINE_API_KEYS: ${CASHLINE_API_KEYS:?set it in .env}
    ports: ["127.0.0.1:8000:8000"]

  worker:
    <<: *role
    command: [worker, --workers, "2", --metrics-port, "9100", --metrics-host, 0.0.0.0]
    environment: *settings
    healthcheck:
      test: [CMD, cashline, health, worker]

  beat:
    <<: *role
    command: [beat]
    environment: *settings
    healthcheck: {disable: true}

  redis:
    image: redis:7.4-alpine
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?set it in .env}
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory
      - ${REDIS_MEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      start_period: 2m
    volumes: ["redis:/data"]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
    volumes: ["./grafana:/etc/grafana/provisioning:ro", "grafana:/var/lib/grafana"]
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  redis: {}
  prometheus: {}
  grafana: {}
