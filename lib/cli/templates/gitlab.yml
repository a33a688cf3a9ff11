.%NAME%:
  image: node:lts
  variables:
    # Who may do what is nobody else's business, so it is in the report only if this project is private.
    ACL_ACCESS_TABLE: '0'
  before_script:
    - if [ "$CI_PROJECT_VISIBILITY" = private ]; then export ACL_ACCESS_TABLE=1; fi
    - apt-get update
    - DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends %PACKAGES%
    - cd -- "$CI_PROJECT_DIR"/'%SHELLFOLDER%'
    - npm ci
  artifacts:
    when: always
    paths:
      - '%FOLDER%/reports/'

'%NAME%':
  extends: .%NAME%
  rules:
    - if: $CI_PIPELINE_SOURCE != "schedule"
  script:
    # With no server named, the features run on a sandbox.
    - unset GITHOST ACL_GIT_URL ACL_HTTP_URL ACL_CGIT_URL ACL_SSH_KEY ACL_SHELL_KEY ACL_KNOWN_HOSTS
    - npx cucumber-js
    - test ! -f features/.described || npx gitano-acl describe --check

# To check the server every day, add a pipeline schedule. Set the variable GITHOST, and the file
# variables ACL_SSH_KEY (an administrator's private key) and ACL_KNOWN_HOSTS (the server's line of
# known_hosts). Set ACL_CGIT_URL and ACL_HTTP_URL if the server has those doors, and ACL_GIT_URL to
# none if it has no git daemon.
#
# For every repository, role and rule in force, also set the variable ACL_SERVER_SHELL to a command that
# runs sh as the hosting user, and the file variable ACL_SHELL_KEY to the private key that it logs in with:
#   ssh -i ~/.ssh/server-shell root@git.example.com su - git -c sh
# That key opens a shell on the server. Protect both keys, so that other branches' jobs do not get them.
'%NAME%-live':
  extends: .%NAME%
  rules:
    - if: $GITHOST && $CI_PIPELINE_SOURCE == "schedule"
  variables:
    # Nothing is created or pushed. Scenarios that would do so are skipped, and named.
    ACL_READ_ONLY: '1'
    ACL_SERVER: '%SERVER%'
  script:
    - umask 077 && mkdir -p ~/.ssh
    - printf '%s\n' "$(cat "$ACL_SSH_KEY")" > ~/.ssh/access-policy
    - if [ -n "$ACL_SHELL_KEY" ]; then printf '%s\n' "$(cat "$ACL_SHELL_KEY")" > ~/.ssh/server-shell; fi
    - cat "$ACL_KNOWN_HOSTS" >> ~/.ssh/known_hosts
    - echo 'IdentityFile ~/.ssh/access-policy' >> ~/.ssh/config
    - unset ACL_SSH_KEY ACL_SHELL_KEY ACL_KNOWN_HOSTS
    - npx cucumber-js
