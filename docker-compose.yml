# Real Gitano with one policy's rules. This has never been run: see docs/docker.md.
services:
  gitano:
    build: docker
    init: true
    environment:
      POLICY: ${ACL_POLICY:-simple}
    ports:
      - '127.0.0.1:2222:22'
      - '127.0.0.1:9418:9418'
      - '127.0.0.1:8080:80'
    volumes:
      - ./rulesets:/rulesets:ro
      - ./docker/keys:/keys
    healthcheck:
      test: ['CMD', 'test', '-e', '/run/ready']
      interval: 2s
      retries: 60
