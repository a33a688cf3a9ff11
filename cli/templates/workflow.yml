name: Access policy

on: [push, pull_request]

permissions:
  contents: read

jobs:
  sandbox:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: lts/*
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends cgit
      - run: npm ci
      - run: npx cucumber-js
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: access-policy-report
          path: reports/
