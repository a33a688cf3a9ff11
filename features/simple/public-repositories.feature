@simple
Feature: Public repositories

  A repository is public unless it lies under `private/`. Anyone can read it,
  with or without an account, but only administrators decide which
  repositories there are.

  Background:
    Given admin creates repository tstrepo

  Rule: Anyone can read a public repository, until it is removed

    Example: over ssh
      Given a user tstusr
      Then the policy for tstrepo is:
        | who    | see | clone | archive |
        | admin  | yes | yes   | yes     |
        | tstusr | yes | yes   | yes     |
      When admin removes repository tstrepo
      Then the policy for tstrepo is:
        | who    | see | clone |
        | admin  | no  | no    |
        | tstusr | no  | no    |

    @git
    Example: over git://
      Then anonymous can clone tstrepo using git
      When admin removes repository tstrepo
      Then anonymous can't clone tstrepo using git

    @http
    Example: over HTTP
      Then anonymous can clone tstrepo using http
      When admin removes repository tstrepo
      Then anonymous can't clone tstrepo using http

    @cgit
    Example: in cgit
      Then cgit shows repository tstrepo
      When admin removes repository tstrepo
      Then cgit doesn't show repository tstrepo

  Rule: Nobody pushes without an account

    @git
    Example: over git://
      Then anonymous can't push tstrepo using git

    @http
    Example: over HTTP
      Then anonymous can't start a push to tstrepo using http
      And anonymous can't push tstrepo using http

  Rule: Only administrators manage repositories

    Being in a repository's group gives a say over its branches, and no more.

    Background:
      Given these people:
        | name   | groups  |
        | tstusr |         |
        | member | tstrepo |

    Example: creating and removing
      Then the policy for tstrepo is:
        | who    | create repository new | create repository <who>/own | create repository private/<who>/own | remove |
        | admin  | yes                   | yes                         | yes                                 | yes    |
        | member | no                    | no                          | no                                  | no     |
        | tstusr | no                    | no                          | no                                  | no     |

    @gitano
    Example: configuring, copying and renaming

      Whoever can clone a repository can read its settings, in refs/gitano/admin.

      Then the policy for tstrepo is:
        | who    | read the settings of | configure | unset project.description | copy to spare | rename to other |
        | admin  | yes                  | yes       | yes                       | yes           | yes             |
        | member | yes                  | no        | no                        | no            | no              |
        | tstusr | yes                  | no        | no                        | no            | no              |

    @gitano
    Example: owning a repository changes nothing, and each refusal says why
      Given admin creates repository gift for tstusr
      Then tstusr can't configure gift
      And tstusr can't create branch master in gift
      And tstusr can't remove repository gift
      When tstusr attempts to remove repository tstrepo
      Then attempt failed with error matching "You may not destroy repositories you do not own"
      When tstusr attempts to rename repository tstrepo to other
      Then attempt failed with error matching "Only administrators may do that"
