Feature: Users

  Under every policy, only administrators decide who has an account. Someone
  who could create a user, or add a key to one, could become anybody.

  Rule: Administrators create and remove users

    Example: a user's life
      Given no tstusr user exists on server
      And an ssh key for tstusr
      When admin creates user tstusr
      Then user tstusr exists
      And user tstusr can access gitano
      When admin removes user tstusr
      Then user tstusr doesn't exist
      And user tstusr can't access gitano

  Rule: Nobody else administers users

    Background:
      Given a user tstusr
      And a user tstusr2

    Example: creating, listing and removing
      Then the policy is:
        | who    | create user newcomer | list users | remove user tstusr2 |
        | admin  | yes                  | yes        | yes                 |
        | tstusr | no                   | no         | no                  |

    @gitano
    Example: changing a user's details, even one's own
      Then the policy is:
        | who     | change the email of tstusr | change the name of tstusr | rename user tstusr to bob |
        | admin   | yes                        | yes                       | yes                       |
        | tstusr  | no                         | no                        | no                        |
        | tstusr2 | no                         | no                        | no                        |

    @gitano
    Example: the refusal says why
      When tstusr attempts to create user newcomer
      Then attempt failed with error matching "You may not perform site administration"
      When tstusr attempts to remove user tstusr2
      Then attempt failed with error matching "You may not perform site administration"

  Rule: An account is its holder's and the administrators'

    Gitano's `as` command runs another command as someone else. Without that
    right, nobody can reach another person's keys or password.

    Background:
      Given a user tstusr
      And a user tstusr2

    @gitano
    Example: keys, passwords and acting for others
      Then the policy is:
        | who     | add a key for tstusr | set the password of tstusr | act as tstusr | act as admin |
        | admin   | yes                  | yes                        | yes           | yes          |
        | tstusr  | yes                  | yes                        | no            | no           |
        | tstusr2 | no                   | no                         | no            | no           |

    Example: access ends with the key
      Then tstusr2 can't remove the key of tstusr
      And user tstusr can access gitano
      When admin removes the key of tstusr
      Then user tstusr can't access gitano
