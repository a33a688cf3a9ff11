name: Access policy

on:
  push:
  pull_request:
  workflow_dispatch:
  schedule:
    - cron: '17 5 * * *'

permissions:
  contents: read

defaults:
  run:
    working-directory: '%FOLDER%'

env:
  # Who may do what is nobody else's business. It is in the report only if this repository is private.
  ACL_ACCESS_TABLE: ${{ github.event.repository.private && '1' || '0' }}

jobs:
  sandbox:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          # A pull request is checked out as a merge, and its first parent is what it changes.
          fetch-depth: 2
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: sudo apt-get update && sudo DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends %PACKAGES%
      - run: npm ci
      - name: Show who gains and who loses
        if: github.event_name == 'pull_request'
        # To stop a pull request that gives anyone more, write --fail-on gain.
        run: |
          npx gitano-acl diff HEAD^ . --markdown --fail-on none > "$RUNNER_TEMP/changes" || status=$?
          # A job's summary holds 1 MiB. The log has it all.
          cat "$RUNNER_TEMP/changes"
          head -c 900000 "$RUNNER_TEMP/changes" >> "$GITHUB_STEP_SUMMARY"
          exit "${status:-0}"
      - run: npx cucumber-js
      - run: test ! -f features/.described || npx gitano-acl describe --check
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: access-policy-report
          path: '%FOLDER%/reports/'

  # To check the server every day, set the variable GITHOST, and the secrets ACL_SSH_KEY (an
  # administrator's private key) and ACL_KNOWN_HOSTS (the server's line of known_hosts).
  # Set the variables ACL_CGIT_URL and ACL_HTTP_URL if the server has those doors, and ACL_GIT_URL
  # to none if it has no git daemon.
  #
  # For every repository, role and rule in force, also set the variable ACL_SERVER_SHELL to a command that
  # runs sh as the hosting user, and the secret ACL_SHELL_KEY to the private key that it logs in with:
  #   ssh -i ~/.ssh/server-shell root@git.example.com su - git -c sh
  # That key opens a shell on the server, and whoever can push a workflow here can use it.
  live:
    if: vars.GITHOST != '' && (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch')
    runs-on: ubuntu-latest
    env:
      # Nothing is created or pushed. Scenarios that would do so are skipped, and named.
      ACL_READ_ONLY: '1'
      ACL_GIT_URL: ${{ vars.ACL_GIT_URL }}
      ACL_CGIT_URL: ${{ vars.ACL_CGIT_URL }}
      ACL_HTTP_URL: ${{ vars.ACL_HTTP_URL }}
      GITHOST: ${{ vars.GITHOST }}
      ACL_SERVER: '%SERVER%'
      ACL_SERVER_SHELL: ${{ vars.ACL_SERVER_SHELL }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: sudo apt-get update && sudo DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends %PACKAGES%
      - run: npm ci
      - name: Set up ssh
        env:
          KEY: ${{ secrets.ACL_SSH_KEY }}
          SHELL_KEY: ${{ secrets.ACL_SHELL_KEY }}
          KNOWN_HOSTS: ${{ secrets.ACL_KNOWN_HOSTS }}
        run: |
          umask 077 && mkdir -p ~/.ssh
          printf '%s\n' "$KEY" > ~/.ssh/access-policy
          if [ -n "$SHELL_KEY" ]; then printf '%s\n' "$SHELL_KEY" > ~/.ssh/server-shell; fi
          printf '%s\n' "$KNOWN_HOSTS" >> ~/.ssh/known_hosts
          echo 'IdentityFile ~/.ssh/access-policy' >> ~/.ssh/config
      - run: npx cucumber-js
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: access-policy-live-report
          path: '%FOLDER%/reports/'

  # To publish the policy page, turn on Pages from Actions, and set the variable ACL_PAGES to true.
  # The page shows the features, so look at whom they name first.
  page:
    if: vars.ACL_PAGES == 'true' && github.event_name == 'push' && github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    env:
      # Pages may be public even when the repository is not.
      ACL_ACCESS_TABLE: '0'
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
      - run: sudo apt-get update && sudo DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends %PACKAGES%
      - run: npm ci
      # A red page is published too.
      - run: npx cucumber-js || true
      - run: mkdir reports/site && cp reports/index.html reports/site/
      - uses: actions/upload-pages-artifact@v5
        with:
          path: '%FOLDER%/reports/site'
      - uses: actions/deploy-pages@v5
        id: deploy
