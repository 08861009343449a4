# Put PETRISHOP_URL, PETRISHOP_SECRET_KEY, PETRISHOP_ADMIN_PASSWORD and POSTGRES_PASSWORD in deploy/.env, then:
#   docker compose -f deploy/compose.yaml up --detach --scale worker=2
# The web server is published on loopback, for a TLS proxy such as the one in nginx.conf.
name: petrishop

x-environment: &environment
  DATABASE_URL: postgresql://petrishop@database/petrishop
  PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
  PETRISHOP_URL: ${PETRISHOP_URL:?give the address that people open, such as https://plan.example.com}
  PETRISHOP_SECRET_KEY: ${PETRISHOP_SECRET_KEY:?make one with openssl rand -hex 32}

x-petrishop: &petrishop
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  env_file: .env
  environment: *environment
  depends_on:
    setup:
      condition: service_completed_successfully

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: petrishop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=petrishop"]
      interval: 2s
      retries: 30

  setup:
    <<: *petrishop
    command: setup
    restart: "no"
    environment:
      <<: *environment
      PETRISHOP_ADMIN_PASSWORD: ${PETRISHOP_ADMIN_PASSWORD:?choose the first password of the admin}
    depends_on:
      database:
        condition: service_healthy

  web:
    <<: *petrishop
    command: web --bind 0.0.0.0:8000
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 30s

  worker:
    <<: *petrishop
    command: worker

volumes:
  database:
