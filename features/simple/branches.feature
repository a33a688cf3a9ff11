@simple
Feature: Branches and tags

  Anyone with an account can offer a change for review, and nobody but an
  administrator or a member of the project can alter what others rely on.

  Background:
    Given admin creates repository tstrepo

  Rule: An administrator pushes anything

    Example: master, another branch and a tag
      Given admin clones tstrepo over ssh
      When admin makes change to master in tstrepo
      Then admin can push master in tstrepo
      When admin makes change to foo in tstrepo
      Then admin can push foo in tstrepo
      When admin tags foo branch in tstrepo
      Then admin can push foo with tags in tstrepo

    Example: rewriting and deleting
      Then admin can force-push branch master in tstrepo
      And admin can delete branch foo in tstrepo
      And admin can force-push tag v1 in tstrepo
      And admin can delete tag v1 in tstrepo

  Rule: Everyone else pushes only branches under their own name

    Background:
      Given a user tstusr

    Example: master is refused, and one's own branch is taken
      Given tstusr clones tstrepo over ssh
      When tstusr makes change to master in tstrepo
      Then tstusr can't push master in tstrepo
      When tstusr makes change to tstusr/foo in tstrepo
      Then tstusr can push tstusr/foo in tstrepo

    @gitano
    Example: the refusal comes from the rules
      Given tstusr clones tstrepo over ssh
      And tstusr makes change to master in tstrepo
      When tstusr attempts to push master in tstrepo
      Then attempt failed with error matching "Rules refused update"

    Example: a branch is its namesake's to rewrite and delete
      Given a user tstusr2
      Then the policy for tstrepo is:
        | who     | create branch tstusr/a/b | fast-forward branch tstusr/a/b | force-push branch tstusr/a/b | delete branch tstusr/a/b |
        | tstusr  | yes                      | yes                            | yes                          | yes                      |
        | tstusr2 | no                       | no                             | no                           | no                       |

    Example: every other branch stays as it is, however like one's own its name
      Then tstusr can't create any branch except tstusr/* in tstrepo
      And tstusr can't fast-forward any branch except tstusr/* in tstrepo
      And tstusr can't force-push any branch except tstusr/* in tstrepo
      And tstusr can't delete any branch except tstusr/* in tstrepo

  Rule: Tags and all other refs are for administrators

    A tag announces a release. Refs under `refs/gitano/` hold a repository's
    settings.

    Background:
      Given these people:
        | name   | groups  |
        | tstusr |         |
        | member | tstrepo |

    Example: even those under one's own name
      Then tstusr and member can't create any ref except any branch in tstrepo
      And tstusr and member can't fast-forward any ref except any branch in tstrepo
      And tstusr and member can't force-push any ref except any branch in tstrepo
      And tstusr and member can't delete any ref except any branch in tstrepo

    Example: a tag that comes along with an allowed branch
      Given tstusr clones tstrepo over ssh
      And tstusr makes change to tstusr/foo in tstrepo
      When tstusr tags tstusr/foo branch in tstrepo
      Then tstusr can't push tstusr/foo with tags in tstrepo
