Feature: Groups

  Groups carry rights, so under every policy only administrators change them,
  and only administrators see who is in them.

  Background:
    Given a user tstusr
    And a user member in group crew

  Rule: Only administrators manage groups

    Example: groups and their members
      Then the policy is:
        | who    | create group club | list groups | show group crew | add user tstusr to group crew |
        | admin  | yes               | yes         | yes             | yes                           |
        | tstusr | no                | no          | no              | no                            |
        | member | no                | no          | no              | no                            |
      And the policy is:
        | who    | remove user member from group crew | remove group crew |
        | admin  | yes                                | yes               |
        | member | no                                 | no                |

    @gitano
    Example: descriptions, names and groups within groups
      Given admin creates group club
      Then the policy is:
        | who    | add group club to group crew | remove group club from group crew |
        | admin  | yes                          | yes                               |
        | member | no                           | no                                |
      And the policy is:
        | who    | describe group crew | rename group crew to gang |
        | admin  | yes                 | yes                       |
        | member | no                  | no                        |

  Rule: Only the group gitano-admin makes an administrator

    @gitano
    Example: a group with a longer name does not
      Given admin creates group gitano-admin-fans
      And admin adds user tstusr to group gitano-admin-fans
      Then tstusr can't create user newcomer
      And tstusr can't act as member

    @sandbox @gitano
    Example: rights come and go with the membership
      Then tstusr can't add user tstusr to group gitano-admin
      When admin adds user tstusr to group gitano-admin
      Then tstusr can create user newcomer
      And tstusr can act as member
      When admin removes user tstusr from group gitano-admin
      Then tstusr can't remove user newcomer
