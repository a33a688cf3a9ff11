#!/bin/sh
# Docker Compose, whichever this machine has: the plugin, or else docker-compose 1.27 or later.
if docker compose version >/dev/null 2>&1; then exec docker compose "$@"; fi
if command -v docker-compose >/dev/null; then exec docker-compose "$@"; fi
echo 'Docker Compose is not installed. On Debian: apt-get install docker-compose' >&2
exit 1
