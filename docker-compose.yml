# The seven services as a cluster on one machine. docs/operate/deploying.md says how to start it.
name: mailtrail

x-image: &image
  build: { context: ., dockerfile: deploy/Dockerfile }
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  environment:
    MAILTRAIL_DATABASE_URL: postgres://mailtrail:${POSTGRES_PASSWORD:?set it in .env}@postgres/mailtrail
    MAILTRAIL_KAFKA_BROKERS: kafka:19092
    MAILTRAIL_REDIS_URL: redis://redis:6379
    MAILTRAIL_SECRET_KEY: ${MAILTRAIL_SECRET_KEY:?set it in .env}
    MAILTRAIL_SMTP_URL: ${MAILTRAIL_SMTP_URL:-}
    MAILTRAIL_PUBLIC_URL: ${MAILTRAIL_PUBLIC_URL:-http://127.0.0.1:4025}
    MAILTRAIL_TIMEZONE: ${MAILTRAIL_TIMEZONE:-UTC}
    MAILTRAIL_TRUSTED_PROXIES: ${MAILTRAIL_TRUSTED_PROXIES:-}
    MAILTRAIL_OIDC_ISSUER: ${MAILTRAIL_OIDC_ISSUER:-}
    MAILTRAIL_OIDC_CLIENT_ID: ${MAILTRAIL_OIDC_CLIENT_ID:-}
    MAILTRAIL_OIDC_CLIENT_SECRET: ${MAILTRAIL_OIDC_CLIENT_SECRET:-}
    MAILTRAIL_OIDC_NAME: ${MAILTRAIL_OIDC_NAME:-}
    MAILTRAIL_PASSWORD_SIGN_IN: ${MAILTRAIL_PASSWORD_SIGN_IN:-}
    MAILTRAIL_SESSION_LIFETIME: ${MAILTRAIL_SESSION_LIFETIME:-}

x-service: &service
  <<: *image
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate: { condition: service_completed_successfully }
    kafka: { condition: service_healthy }
    redis: { condition: service_started }
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:4025/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"
    interval: 15s
    start_period: 60s

services:
  migrate:
    <<: *image
    command: migrate
    depends_on:
      postgres: { condition: service_healthy }
  api:
    <<: *service
    command: serve api
    ports: ['127.0.0.1:4025:4025']
  ingest:
    <<: *service
    command: serve ingest
  projector:
    <<: *service
    command: serve projector
  suppression:
    <<: *service
    command: serve suppression
  webhooks:
    <<: *service
    command: serve webhooks
  sender:
    <<: *service
    command: serve sender
  outreach:
    <<: *service
    command: serve outreach

  postgres:
    image: postgres:17
    restart: unless-stopped
    # Each copy of a service opens up to 24 connections.
    command: postgres -c max_connections=400 -c shared_buffers=512MB
    shm_size: 512mb
    environment:
      POSTGRES_USER: mailtrail
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    healthcheck:
      # Over TCP, which the server that only sets up a new volume does not listen on.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, mailtrail]
      interval: 5s
      start_period: 60s
    volumes: ['postgres:/var/lib/postgresql/data']

  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: SERVICES://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: SERVICES://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: SERVICES:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: SERVICES
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    healthcheck:
      test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/19092']
      interval: 5s
      start_period: 60s
    volumes: ['kafka:/var/lib/kafka/data']

  redis:
    image: redis:7.4-alpine
    restart: unless-stopped
    # It holds only rate limit counts, so nothing is saved.
    command: [redis-server, --save, '', --maxmemory, 64mb, --maxmemory-policy, allkeys-lru]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./deploy/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/mailtrail.json
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana

volumes:
  postgres:
  kafka:
  prometheus:
  grafana:
