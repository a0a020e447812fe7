# An API, two workers, PostgreSQL, Prometheus and Grafana on one machine. docs/operations.md says how to start it.
name: paysched

x-paysched: &paysched
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    PAYSCHED_DATABASE_URL: postgresql://paysched@postgres/paysched
    PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}

services:
  api:
    <<: *paysched
    command: [serve, --no-run-jobs, --api-keys-file, /run/secrets/api-keys]
    secrets: [api-keys]
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:8080:8080

  worker:
    <<: *paysched
    command: [worker]
    deploy:
      replicas: 2
      resources:
        limits:
          cpus: "2"
          memory: 4g

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: paysched
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    healthcheck:
      # Over TCP, because a server that is still being set up already answers on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, paysched]
      interval: 2s
      retries: 30
    volumes:
      - postgres:/var/lib/postgresql/data

  prometheus:
    image: prom/prometheus:v2.53.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:11.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose a password for Grafana's admin}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/paysched.json
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/prometheus.yaml:ro
      - ./grafana/provider.yaml:/etc/grafana/provisioning/dashboards/paysched.yaml:ro
      - ./grafana/dashboard.json:/etc/grafana/dashboards/paysched.json:ro

secrets:
  api-keys:
    environment: API_KEYS

volumes:
  postgres:
  prometheus:
