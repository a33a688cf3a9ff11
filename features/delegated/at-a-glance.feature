@delegated
Feature: The delegated policy at a glance

  A server for independent projects, much as Gitano comes out of the box. An
  administrator creates a repository and names its owner. Nobody else has any
  access until the owner writes rules for it.

  Background:
    Given a user owner
    And admin creates repository project for owner

  Example: who may do what with an account
    Given a user helper
    And a user stranger
    And owner pushes these rules to project:
      """
      allow "Helpers may read and push" [user exact helper] op_is_basic
      allow "Helpers may work on branches" [user exact helper] op_is_normal [ref prefix refs/heads/]
      """
    Then the policy for project is:
      | who      | clone | fast-forward branch master | create tag v1 | force-push branch master | fast-forward ref refs/gitano/admin | configure |
      | admin    | yes   | yes                        | yes           | yes                      | yes                                | yes       |
      | owner    | yes   | yes                        | yes           | no                       | yes                                | yes       |
      | helper   | yes   | yes                        | no            | no                       | no                                 | no        |
      | stranger | no    | no                         | no            | no                       | no                                 | no        |

  @git @http @cgit
  Example: and without one, before and after the owner opens it
    Then the policy for project is:
      | who       | clone using git | clone using http | browse |
      | anonymous | no              | no               | no     |
    When owner pushes these rules to project:
      """
      allow "The project is public" op_read
      """
    Then the policy for project is:
      | who       | clone using git | clone using http | browse | push using git | push using http |
      | anonymous | yes             | yes              | yes    | no             | no              |

  @sandbox
  Example: and so for everyone, in every repository that has no rules of its own
    Then in any repository except gitano-admin and repositories with rules of their own exactly these people can:
      | clone                              | @gitano-admin and its project.owner |
      | fast-forward any branch            | @gitano-admin and its project.owner |
      | fast-forward ref refs/gitano/admin | @gitano-admin and its project.owner |

  @sandbox
  Example: no owner's push is forced
    An owner can still delete a branch and create it again, which rewrites it in two steps.

    Then as things stand, only @gitano-admin can force-push any ref in any repository except gitano-admin
