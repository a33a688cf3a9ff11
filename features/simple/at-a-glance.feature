@simple
Feature: The simple policy at a glance

  One person's server. Administrators can do anything. Everyone else reads
  public repositories and offers changes on branches under their own name,
  unless they are in the group named after the repository. All that lies under
  `private/` is for administrators.

  Example: who may do what with an account
    Given these people:
      | name    | groups  |
      | visitor |         |
      | member  | project |
    And admin creates repository project
    And admin creates repository private/diary
    Then the policy for project is:
      | who     | clone | create branch <who>/fix | fast-forward branch master | create tag v1 | clone private/diary | remove |
      | admin   | yes   | yes                     | yes                        | yes           | yes                 | yes    |
      | member  | yes   | yes                     | yes                        | no            | no                  | no     |
      | visitor | yes   | yes                     | no                         | no            | no                  | no     |

  @git @cgit
  Example: and without one
    Given admin creates repository project
    And admin creates repository private/diary
    Then the policy for project is:
      | who       | clone using git | browse | push using git | clone private/diary using git | browse private/diary |
      | anonymous | yes             | yes    | no             | no                            | no                   |

  @sandbox @gitano
  Example: and so for everyone, in every repository, now and to come
    Then everyone can clone any repository except gitano-admin and private/*
    And everyone can force-push branch <who>/* in any repository except gitano-admin and private/*
    But only @gitano-admin can clone private/*
    And only @gitano-admin can create any tag in any repository
