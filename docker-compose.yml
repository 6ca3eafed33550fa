# Settings go in a file named .env beside this one. See docs/operations.md.
x-application: &application
  build: .
  restart: unless-stopped
  stop_grace_period: 40s
  env_file: .env
  environment:
    DATABASE_URL: postgres://cwa@database/cwa
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    CWA_SECRET_KEY: ${CWA_SECRET_KEY:?Set CWA_SECRET_KEY in .env}
    CWA_BASE_URL: ${CWA_BASE_URL:?Set CWA_BASE_URL in .env}
  volumes:
    - data:/data

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: cwa
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cwa]
      interval: 5s
      retries: 12

  web:
    <<: *application
    command: [serve, --no-worker, --host, 0.0.0.0]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      database: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      start_period: 60s

  worker:
    <<: *application
    command: [worker]
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: [CMD, cwa-reports, status]
      interval: 60s
      start_period: 30s

volumes:
  database:
  data:
