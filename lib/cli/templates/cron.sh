#!/bin/sh
# Checks the access policy. It prints nothing unless a check fails, so cron mails only failures.
# It needs node on cron's PATH, and these packages: %PACKAGES%
cd "$(dirname "$0")" || exit 2

# To check the server too, name it here. It is only read.
server=
# For every repository, role and rule in force, add a command that runs sh as the hosting user, such as
# 'ssh root@git.example.com su - git -c sh', or 'sh' on the server itself. It must need no password.
server_shell=
# The addresses of cgit and of smart HTTP, if the server has them. Set git_url to none if it has no git daemon.
cgit_url=
http_url=
git_url=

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
  check env GITHOST="$server" ACL_SERVER=%SERVER% ACL_READ_ONLY=1 ACL_SERVER_SHELL="$server_shell" \
    ACL_CGIT_URL="$cgit_url" ACL_HTTP_URL="$http_url" ACL_GIT_URL="$git_url" npx --no -- cucumber-js
fi
exit $failed
