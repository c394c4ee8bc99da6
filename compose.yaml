# POSTGRES_PASSWORD=$(openssl rand -hex 24) docker compose up --scale reader=2
# Keep that password: the database is made with it.
x-app: &app
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://contract2plan:${POSTGRES_PASSWORD:?choose one}@postgres/contract2plan
    REDIS_URL: redis://valkey:6379/0
    CONTRACT2PLAN_URL: ${CONTRACT2PLAN_URL:-http://localhost:8000}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    valkey:
      condition: service_started

services:
  web:
    <<: *app
    command: serve --host 0.0.0.0 --no-workers
    ports:
      - 127.0.0.1:8000:8000
  reader:
    <<: *app
    command: worker --queue read
  solver:
    <<: *app
    command: worker --queue solve
  what-if:
    <<: *app
    command: worker --queue what_if

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: contract2plan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose one}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username contract2plan
      interval: 2s
      retries: 30
  valkey:
    image: valkey/valkey:8
    restart: unless-stopped
    command: ["valkey-server", "--save", ""]

volumes:
  data:
  postgres:
