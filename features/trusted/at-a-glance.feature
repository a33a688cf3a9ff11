@trusted
Feature: The trusted policy at a glance

  A server shared with friends. Members of the site group `trusted` host their
  own repositories and push to the shared ones. Members of `guest` offer changes
  on branches under their own name. An account in neither group only reads.

  The two groups are the site's own: scenarios join and leave them, and never
  create or remove them.

  Example: who may do what with an account
    Given these people:
      | name     | groups  |
      | friend   | trusted |
      | helper   | guest   |
      | stranger |         |
    And admin creates repository project
    And admin creates repository private/diary
    Then the policy for project is:
      | who      | clone | create branch <who>/fix | fast-forward branch master | create tag v1 | create repository personal/<who>/new | clone private/diary |
      | admin    | yes   | yes                     | yes                        | yes           | yes                                  | yes                 |
      | friend   | yes   | yes                     | yes                        | yes           | yes                                  | no                  |
      | helper   | yes   | yes                     | no                         | no            | no                                   | no                  |
      | stranger | yes   | no                      | no                         | no            | no                                   | no                  |

  @git @http @cgit
  Example: and without one
    Given admin creates repository project
    And admin creates repository private/diary
    Then the policy for project is:
      | who       | clone using git | clone using http | browse | push using git | push using http | browse private/diary |
      | anonymous | yes             | yes              | yes    | no             | no              | no                   |

  @sandbox
  Example: and so for everyone, in every repository, now and to come
    Then everyone can clone any repository except gitano-admin and private/*
    And @trusted can create repository personal/<who>/* and private/<who>/*
    But no one except @gitano-admin and its project.owner can clone private/*
    And no one except @gitano-admin, @trusted and @guest can start a push to any repository
    And only @gitano-admin can fast-forward ref refs/gitano/* in any repository
