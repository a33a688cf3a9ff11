@team
Feature: A working day

  Eight stories of everyday work, each done with real git. They show that the
  policy lets people get on with their jobs.

  Rule: Work on Qvarn

    Background:
      Given these people:
        | name | groups     |
        | ian  | developers |
        | ci   | robots     |
      And these repositories:
        | name  | public | readers | writers    |
        | qvarn | yes    | robots  | developers |
      And qvarn has a commit on master
      And ci clones qvarn over ssh
      And ian clones qvarn over ssh

    Example: Ian fixes a bug, and Tina reviews it
      Given a user tina in group developers
      When ian makes change to bugfix in qvarn
      And ian pushes bugfix in qvarn
      And tina clones qvarn over ssh
      Then tina finds ian's change on bugfix in qvarn
      When ian merges bugfix into master in qvarn
      And ian pushes master in qvarn
      And ci fetches qvarn
      Then ci finds ian's change on master in qvarn

    Example: Ian makes a release
      When ian makes change to master in qvarn
      And ian tags master as qvarn-1.0 in qvarn
      And ian pushes tag qvarn-1.0 in qvarn
      And ci fetches qvarn
      Then ci finds ian's change on qvarn-1.0 in qvarn

    Example: Gabriella fixes a bug, and Ian merges it
      Given a user gabriella in group visitors
      And admin sets guests to "visitors" in qvarn
      When gabriella clones qvarn over ssh
      And gabriella makes change to gabriella/bugfix in qvarn
      And gabriella pushes gabriella/bugfix in qvarn
      And gabriella merges gabriella/bugfix into master in qvarn
      Then gabriella can't push master in qvarn
      When ian fetches qvarn
      And ian merges gabriella/bugfix into master in qvarn
      And ian pushes master in qvarn
      And ci fetches qvarn
      Then ci finds gabriella's change on master in qvarn

    @git
    Example: JR fixes a bug in a repository of his own, and Ian fetches it
      JR's server is played by a second repository, the only one that he may
      push to. For Qvarn he needs no account.

      Given a user jr in group hackers
      And these repositories:
        | name | public | writers |
        | fork | yes    | hackers |
      When jr clones qvarn using git
      And jr makes change to bugfix in qvarn
      Then jr can't push bugfix in qvarn
      When jr pushes bugfix from qvarn to fork
      And ian fetches fork into qvarn using git
      And ian merges bugfix into master in qvarn
      And ian pushes master in qvarn
      And ci fetches qvarn
      Then ci finds jr's change on master in qvarn

    Example: Tina adapts another project to unreleased changes in Qvarn
      Given a user tina in group developers
      And these repositories:
        | name   | writers    |
        | client | developers |
      And ian makes change to next in qvarn
      And ian pushes next in qvarn
      When tina clones qvarn over ssh
      Then tina finds ian's change on next in qvarn
      When tina clones client over ssh
      And tina makes change to master in client
      Then tina can push master in client

  Rule: Work inside the company

    Example: Olive provisions a server
      Given these people:
        | name  | groups     |
        | olive | staff, ops |
        | ian   | staff      |
      And these repositories:
        | name      | readers | writers |
        | playbooks | staff   | ops     |
        | secrets   |         | ops     |
      And playbooks has a commit on master
      When olive clones playbooks over ssh
      And olive clones secrets over ssh
      And olive makes change to new-server in playbooks
      And olive pushes new-server in playbooks
      And ian clones playbooks over ssh
      Then ian finds olive's change on new-server in playbooks
      When olive merges new-server into master in playbooks
      Then olive can push master in playbooks

    Example: Steven updates the wiki, and CI publishes it
      Given these people:
        | name   | groups |
        | steven | staff  |
        | ci     | robots |
      And these repositories:
        | name      | readers | writers |
        | intrawiki | robots  | staff   |
      And ci clones intrawiki over ssh
      When steven clones intrawiki over ssh
      And steven makes change to master in intrawiki
      And steven pushes master in intrawiki
      And ci fetches intrawiki
      Then ci finds steven's change on master in intrawiki

    Example: anyone but Olive tries to clone the secrets
      Given these people:
        | name      | groups     |
        | olive     | staff, ops |
        | ian       | staff      |
        | gabriella | visitors   |
      And these repositories:
        | name    | writers |
        | secrets | ops     |
      When gabriella attempts to clone secrets over ssh
      Then the attempt is refused
      And the policy for secrets is:
        | who   | see | clone | archive | start a push to | copy to loot |
        | olive | yes | yes   | yes     | yes             | no           |
        | ian   | no  | no    | no      | no              | no           |
      And ian can't reach secrets as "/./secrets.git/" over ssh
