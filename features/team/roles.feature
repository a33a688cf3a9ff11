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

    Example: creating, rewriting and deleting
      Then ian can create any branch and any tag in qvarn
      And ian can fast-forward any branch and any tag in qvarn
      And ian can force-push any branch and any tag in qvarn
      And ian can delete any branch and any tag in qvarn

    Example: but no other ref, least of all the one that holds the settings
      Then ian can't create any ref except any branch and any tag in qvarn
      And ian can't fast-forward any ref except any branch and any tag in qvarn
      And ian can't force-push any ref except any branch and any tag in qvarn
      And ian can't delete any ref except any branch and any tag in qvarn

  Rule: Guests push only branches and tags under their own name

    So a guest can neither change master unseen nor make a release.

    Scenario Outline: <move>
      Then gabriella can <move> branch gabriella/* and tag gabriella/* in qvarn
      But gabriella can't <move> any ref except branch gabriella/* and tag gabriella/* in qvarn

      Examples:
        | move         |
        | create       |
        | fast-forward |
        | force-push   |
        | delete       |

    Example: they read it all
      Then gabriella can clone qvarn using ssh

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
