x-antiphon: &antiphon
  build: .
  init: true
  restart: unless-stopped
  depends_on: [redis]
  environment:
    ANTIPHON_REDIS: redis://redis:6379

services:
  server:
    <<: *antiphon
    command: serve --host 0.0.0.0 --url ${ANTIPHON_URL:-http://127.0.0.1:17493}
    # Only this machine, and so only its proxy, can reach it.
    ports: ['127.0.0.1:17493:17493']
    volumes: [data:/data]
  worker:
    <<: *antiphon
    command: worker
    scale: 2
  redis:
    image: redis:7-alpine
    command: ['redis-server', '--save', '']
    restart: unless-stopped

volumes:
  data:
