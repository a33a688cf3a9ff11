#!/bin/sh
# Holds every policy to clean lint, full rule coverage, and no surviving mutant or extra allow.
set -eu
cd "$(dirname "$0")/.."

for policy in simple trusted team delegated; do
  echo "== $policy"
  node bin/gitano-acl.cjs lint "rulesets/$policy"
  node bin/gitano-acl.cjs mutate --policy "$policy" --threshold 100 --extra-allows \
    --coverage "reports/coverage-$policy.html"
done
