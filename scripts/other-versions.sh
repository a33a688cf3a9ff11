#!/bin/sh
# Installs from conda-forge the versions of Node, git and OpenSSH that Debian does not have.
set -eu
cd "$(dirname "$0")/.."

provide() {
  folder=$PWD/node_modules/.cache/versions/$1
  shift
  if [ "$(cat "$folder/.installed" 2>/dev/null)" = "$*" ]; then return; fi
  micromamba=$(sh scripts/micromamba.sh)
  rm -rf "$folder"
  if ! said=$("$micromamba" create --yes --prefix "$folder" --override-channels --channel conda-forge "$@" 2>&1); then
    printf 'Could not install %s:\n%s\n' "$*" "$said" >&2
    exit 1
  fi
  echo "$*" >"$folder/.installed"
}

for version in 20 22 24 26; do provide "node$version" "nodejs=$version"; done
provide newest 'git>=2.56' 'openssh>=10.1'
