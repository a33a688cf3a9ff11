#!/bin/sh
# The ssh tests and the suite on current Node, git and OpenSSH, whose sshd has real login penalties.
set -eu
cd "$(dirname "$0")/.."

sh scripts/other-versions.sh
versions=$PWD/node_modules/.cache/versions
export PATH="$versions/newest/bin:$versions/node26/bin:$PATH" TEST_SSHD="$versions/newest/bin/sshd"

node --version && git --version && ssh -V
node --require ./support/typescript.cjs --test --test-reporter=spec --test-concurrency=2 \
  test/support/ssh/*.test.ts test/lib/gitano/sandbox/commands.test.ts
node_modules/.bin/cucumber-js
