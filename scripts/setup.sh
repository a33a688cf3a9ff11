#!/bin/sh
# Installs what is missing: npm packages, and Debian packages where it may.
# With --tests or --bench, also what those need, and then anything still missing is an error.
set -eu
cd "$(dirname "$0")/.."

# Each is a program, and the Debian package that has it.
needed='git:git ssh:openssh-client /usr/lib/cgit/cgit.cgi:cgit'
case ${1:-} in
  --tests) needed="$needed /usr/sbin/sshd:openssh-server gitolite:gitolite3 lua5.1:lua5.1
    nc:netcat-openbsd shellcheck:shellcheck chromium:chromium firefox-esr:firefox-esr
    python3:python3 script:bsdutils cmdtest:cmdtest curl:curl" ;;
  --bench) needed="$needed cmdtest:cmdtest curl:curl gitolite:gitolite3
    /usr/sbin/sshd:openssh-server" ;;
esac

missing=
for pair in $needed; do
  command -v "${pair%:*}" >/dev/null || missing="$missing ${pair#*:}"
done
if [ "${1:-}" = --tests ] && ! sh docker/compose.sh version >/dev/null 2>&1; then
  missing="$missing docker-compose"
fi

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo -n "$@"; fi
}

if [ -n "$missing" ]; then
  install="apt-get install --yes --no-install-recommends$missing"
  # shellcheck disable=SC2086 # the list is meant to be split
  if ! { as_root apt-get update -qq && as_root env DEBIAN_FRONTEND=noninteractive $install; } 2>/dev/null; then
    echo "Missing:$missing. On Debian or Ubuntu, run: sudo $install" >&2
    # The suite runs without cgit, and says what it skips.
    if [ $# -gt 0 ] || [ "$missing" != ' cgit' ]; then exit 1; fi
  fi
fi

if [ ! -e node_modules/.package-lock.json ] || [ -n "$(find package-lock.json -newer node_modules/.package-lock.json)" ]; then
  npm ci --include=dev
fi
