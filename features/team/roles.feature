@team
Feature: Readers, writers and guests

  A role belongs to one repository. The same person can be a writer in one, a
  guest in the next, and shut out of a third.

  Background:
    Given these people:
      | name      | groups     |
      | ian       | developers |
      | gabriella | visitors   |
      | ci        | robots     |
    And these repositories:
      | name  | readers | writers    | guests   |
      | qvarn | robots  | developers | visitors |

  Rule: Writers push any branch and any tag

    Example: rewriting and deleting
      Then ian can force-push branch master in qvarn
      And ian can delete branch topic in qvarn
      And ian can force-push tag v1 in qvarn
      And ian can delete tag v1 in qvarn

    Example: but no other ref, least of all the one that holds the settings
      Then ian can't create ref refs/heads2/x in qvarn
      And ian can't create ref refs/tags2/x in qvarn
      And ian can't create ref refs/gitano/x in qvarn
      And the policy for qvarn is:
        | who | fast-forward ref refs/gitano/admin | force-push ref refs/gitano/admin | delete ref refs/gitano/admin |
        | ian | no                                 | no                               | no                           |
      And the policy for qvarn is:
        | who | fast-forward ref refs/notes/x | force-push ref refs/notes/x | delete ref refs/notes/x |
        | ian | no                            | no                          | no                      |

    Example: the refs that git itself uses, for notes and for replacing a commit
      Then the policy for qvarn is:
        | who       | create ref refs/notes/commits | fast-forward ref refs/notes/commits |
        | ian       | no                            | no                                  |
        | gabriella | no                            | no                                  |
      And ian can't create ref refs/replace/1111111111111111111111111111111111111111 in qvarn
      And gabriella can't create ref refs/replace/1111111111111111111111111111111111111111 in qvarn

  Rule: Guests push only branches and tags under their own name

    So a guest can neither change master unseen nor make a release.

    Scenario Outline: <ref>
      Then gabriella <may> create <ref> in qvarn
      And gabriella <may> fast-forward <ref> in qvarn
      And gabriella <may> force-push <ref> in qvarn
      And gabriella <may> delete <ref> in qvarn

      Examples:
        | ref                  | may   |
        | branch gabriella/fix | can   |
        | tag gabriella/rc1    | can   |
        | branch main          | can't |
        | branch topic         | can't |
        | tag qvarn-1.0        | can't |

    Example: the name must be the whole first part
      Then gabriella can clone qvarn using ssh
      But gabriella can't create branch gabriella2/fix in qvarn
      And gabriella can't create tag gabriella-1.0 in qvarn
      And gabriella can't create branch ian/fix in qvarn

    Example: staff are guests where they are not writers
      Given these repositories:
        | name      | guests     |
        | playbooks | developers |
      Then ian can create branch ian/fix in playbooks
      But ian can't create branch master in playbooks

  Rule: Automation only reads

    Example: CI cannot so much as start a push
      Then ci can clone qvarn using ssh
      But ci can't start a push to qvarn
      And ci can't create branch ci/build in qvarn

    Example: a mirroring account copies all that it may read, and nothing else
      Given a user mirror in group robots
      And these repositories:
        | name    | public | writers    |
        | website | yes    | developers |
        | secrets |        | developers |
      And qvarn has a commit on master
      And ian creates tag v1 in qvarn
      When mirror mirrors every readable repository
      Then mirror has mirrors of exactly "qvarn, website"
      And mirror can't start a push to website

  Rule: A role lasts as long as the membership and the setting

    Example: leaving the group
      When admin removes user ian from group developers
      Then ian can't clone qvarn using ssh

    Example: removing the setting
      When admin unsets guests in qvarn
      Then gabriella can't clone qvarn using ssh

    Example: a group within the group counts
      When admin adds group visitors to group developers
      Then gabriella can create branch master in qvarn

    Example: a group with a longer name does not
      Given these people:
        | name   | groups                          |
        | steven | robots2, developers2, visitors2 |
      Then steven can't clone qvarn using ssh

  Rule: Only administrators manage repositories

    Whoever could change the settings could give themselves any role. They are
    no secret from those who can clone it, as refs/gitano/admin holds them.

    Example: not even a writer
      Then ian can't set public to "yes" in qvarn
      And ian can't unset guests in qvarn
      And ian can't create repository new
      But ian can read the settings of qvarn
      When ian attempts to rename repository qvarn to other
      Then attempt failed with error matching "settings do not allow that"
      When ian attempts to remove repository qvarn
      Then attempt failed with error matching "You may not destroy repositories you do not own"
