name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      # Many of the tests are runs that must fail, so only the suite's own goes in the job's summary.
      - run: env -u GITHUB_STEP_SUMMARY bash .ci/run
      - if: ${{ !cancelled() && hashFiles('reports/results.json') != '' }}
        run: node bin/gitano-acl.cjs report reports/
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: reports
          path: reports/
      - uses: actions/upload-pages-artifact@v5
        if: github.ref == 'refs/heads/main'
        with:
          path: reports/

  publish:
    needs: test
    if: github.ref == 'refs/heads/main'
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
