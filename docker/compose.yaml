# The production stack. docs/deployment.md says what goes into .env and certificates/.
name: bidboard

x-bidboard: &bidboard
  build: { context: .., dockerfile: docker/Dockerfile }
  init: true
  restart: unless-stopped
  environment:
    BIDBOARD_MODEL_URL: ${BIDBOARD_MODEL_URL:-}
    BIDBOARD_MODEL_NAME: ${BIDBOARD_MODEL_NAME:-}
    BIDBOARD_MODEL_KEY: ${BIDBOARD_MODEL_KEY:-}
    BIDBOARD_URL: ${BIDBOARD_URL:?set it in docker/.env, as https://your.host.name}
    SECRET_KEY: ${SECRET_KEY:?set it in docker/.env, to 50 or more random characters}
    DATABASE_URL: postgres://bidboard:${POSTGRES_PASSWORD:?set it in docker/.env}@postgres:5432/bidboard
    REDIS_URL: redis://redis:6379/0
  volumes: ["files:/data"]
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-web: &web
  <<: *bidboard
  command: [bidboard, serve, --host, 0.0.0.0, --port, "8000"]
  ulimits: { nofile: 65536 }
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/health/')"]
    interval: 5s
    start_period: 60s

services:
  migrate:
    <<: *bidboard
    command: [bidboard, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web-1: *web
  web-2: *web

  # It needs no health check: a worker that cannot watch over its jobs exits, and is restarted.
  worker:
    <<: *bidboard
    command: [bidboard, worker]

  nginx:
    image: nginx:1.28-alpine
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    ulimits: { nofile: 65536 }
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
      - ./certificates:/etc/nginx/certificates:ro
    # nginx looks the web containers up once, so it restarts when they are made anew.
    depends_on:
      web-1: { condition: service_healthy, restart: true }
      web-2: { condition: service_healthy, restart: true }
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:80/health/"]
      interval: 10s

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    # By default it would log a failed statement with its values.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    environment:
      POSTGRES_USER: bidboard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in docker/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, bidboard]
      interval: 5s

  # It carries only hints, so it has no volume.
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  database:
  files:
