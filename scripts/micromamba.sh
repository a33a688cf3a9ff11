#!/bin/sh
# Prints the path of micromamba. Where it is missing, it is fetched into node_modules/.cache from its
# makers' release, or from the folder at MICROMAMBA_RELEASE, and held to the checksum beside it.
set -eu
cd "$(dirname "$0")/.."

if command -v micromamba; then exit; fi

program=$PWD/node_modules/.cache/micromamba/micromamba
if [ ! -x "$program" ]; then
  case $(uname -sm) in
    'Linux x86_64') platform=linux-64 ;;
    'Linux aarch64') platform=linux-aarch64 ;;
    *) echo "Install micromamba for $(uname -sm). See https://mamba.readthedocs.io." >&2 && exit 1 ;;
  esac
  url=${MICROMAMBA_RELEASE:-https://github.com/mamba-org/micromamba-releases/releases/latest/download}/micromamba-$platform
  fetch() { curl --fail --silent --show-error --location --connect-timeout 30 "$@"; }

  mkdir -p "$(dirname "$program")"
  draft=$program.$$
  trap 'rm -f "$draft"' EXIT
  if ! { sum=$(fetch "$url.sha256") && fetch --output "$draft" "$url"; }; then
    echo "Could not fetch $url. Install micromamba, or set MICROMAMBA_RELEASE to a copy of its release." >&2
    exit 1
  fi
  if [ "$(sha256sum <"$draft" | cut -c 1-64)" != "${sum%% *}" ]; then
    echo "$url does not match its checksum, so it was not installed." >&2
    exit 1
  fi
  chmod +x "$draft"
  mv "$draft" "$program"
fi
echo "$program"
