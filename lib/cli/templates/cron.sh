#!/bin/sh
# Checks the access policy. It prints nothing unless a check fails, so cron mails only failures.
# It needs node on cron's PATH, and these packages: %PACKAGES%
cd "$(dirname "$0")" || exit 2

# To check the server too, name it here. It is only read.
server=

failed=0
check() {
  output=$("$@" 2>&1) && return
  failed=1
  printf '%s\n\n%s\n\n' "This failed: $*" "$output"
}

if git rev-parse --quiet --verify '@{upstream}' >/dev/null 2>&1; then check git pull --ff-only; fi
check npx --no -- cucumber-js
if [ -f features/.described ]; then check npx --no -- gitano-acl describe --check; fi
if [ -n "$server" ]; then
  check env GITHOST="$server" ACL_SERVER=%SERVER% ACL_READ_ONLY=1 npx --no -- cucumber-js
fi
exit $failed
