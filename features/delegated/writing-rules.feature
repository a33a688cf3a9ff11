@delegated
Feature: Writing a repository's rules

  The owner pushes `rules/main.lace` to the ref `refs/gitano/admin`. The rules
  take effect at once, after the site's own, and can use the names that the
  site defines.

  Background:
    Given a user owner
    And a user dev in group devs
    And admin creates repository project for owner

  Rule: The first rule that matches decides

    Example: a deny before an allow wins, and after it is never reached
      When owner pushes these rules to project:
        """
        deny "Not today" [user exact dev]
        allow "Developers may read" op_read [group exact devs]
        """
      And dev attempts to clone project over ssh
      Then attempt failed with error matching "Not today"
      When owner pushes these rules to project:
        """
        allow "Developers may read" op_read [group exact devs]
        deny "Not today" [user exact dev]
        """
      Then dev can clone project using ssh

    Example: the site's rules come first, so owners cannot lock themselves out
      When owner pushes these rules to project:
        """
        deny "Nobody at all"
        """
      Then owner can create branch master in project

  Rule: Conditions combine with anyof and allof

    Example: either group may push, and both together may tag
      Given these people:
        | name   | groups        |
        | tester | testers       |
        | lead   | devs, testers |
        | other  |               |
      When owner pushes these rules to project:
        """
        define is_dev group exact devs
        define is_tester group exact testers
        define is_either anyof is_dev is_tester
        define is_both allof is_dev is_tester
        allow "Either may read and push" op_is_basic is_either
        allow "Either may make branches" is_either [ref prefix refs/heads/]
        allow "A release needs both hats" is_both [ref prefix refs/tags/]
        """
      Then the policy for project is:
        | who    | clone | create branch <who> | create tag v1 |
        | dev    | yes   | yes                 | no            |
        | tester | yes   | yes                 | no            |
        | lead   | yes   | yes                 | yes           |
        | other  | no    | no                  | no            |

    Scenario Outline: the site's name <name> covers what it says
      When owner pushes these rules to project:
        """
        allow "Developers may read and push" op_is_basic [group exact devs]
        allow "Developers may do this much" <name> [group exact devs]
        """
      Then the policy for project is:
        | who | create branch a | fast-forward branch a | force-push branch a | delete branch a |
        | dev | <create>        | <forward>             | <force>             | <delete>        |

      Examples:
        | name         | create | forward | force | delete |
        | op_is_normal | yes    | yes     | no    | yes    |
        | op_is_update | no     | yes     | yes   | no     |

  Rule: A rule can look at the files that a push changes

    Example: may push to master, within doc/ only
      Given project has a commit on master
      And owner pushes these rules to project:
        """
        define is_writer user exact dev
        define outside_doc treediff/targets !prefix doc/
        allow "The writer may read and push" op_is_basic is_writer
        allow "The writer keeps the manual" op_fastforward is_writer [ref exact refs/heads/master] !outside_doc
        """
      And dev clones project over ssh
      When dev makes change to doc/guide.txt on master in project
      Then dev can push master in project
      When dev makes change to doc/guide.txt on master in project
      And dev makes change to docs.c on master in project
      Then dev can't push master in project

  Rule: A basic read or write has no ref yet

    Gitano asks twice: whether the push may start, and then about each ref. A
    rule that wants a ref in the first question never matches.

    Example: the pitfall, and the cure
      When owner pushes these rules to project:
        """
        define is_master ref exact refs/heads/master
        allow "Developers may push master" op_is_basic is_master [group exact devs]
        """
      Then dev can't clone project using ssh
      And dev can't create branch master in project
      When owner pushes these rules to project:
        """
        define is_master ref exact refs/heads/master
        allow "Developers may read and push" op_is_basic [group exact devs]
        allow "Developers may push master" op_is_normal is_master [group exact devs]
        """
      Then dev can create branch master in project
      But dev can't create branch topic in project

    Scenario Outline: a basic write alone moves nothing: <ref>
      When owner pushes these rules to project:
        """
        allow "Developers may read and push" op_is_basic [group exact devs]
        """
      Then dev can start a push to project
      But dev can't create <ref> in project
      And dev can't fast-forward <ref> in project
      And dev can't delete <ref> in project

      Examples:
        | ref                                                       |
        | branch main                                               |
        | tag v1                                                    |
        | ref refs/notes/commits                                    |
        | ref refs/replace/1111111111111111111111111111111111111111 |

  Rule: Broken rules are turned away, and the old ones stay

    Example: the default is the site's to set
      When owner attempts to push these rules to project:
        """
        default allow "Anything goes"
        """
      Then the push is declined as broken
      And dev can't clone project using ssh

    Example: a misspelt name
      Given owner pushes these rules to project:
        """
        allow "Developers may read" op_read [group exact devs]
        """
      When owner attempts to push these rules to project:
        """
        allow "Developers may read and push" op_is_basik [group exact devs]
        """
      Then the push is declined as broken
      And dev can clone project using ssh
      But dev can't start a push to project
