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

    Example: shared branches stay as they are
      Then tstusr can't create branch topic in tstrepo
      And tstusr can't fast-forward branch master in tstrepo
      And tstusr can't force-push branch master in tstrepo
      And tstusr can't delete branch topic in tstrepo
      And the policy for tstrepo is:
        | who    | create branch main | fast-forward branch main | force-push branch main |
        | tstusr | no                 | no                       | no                     |

    Example: the name must be the whole first part
      Then tstusr can't create branch tstusr in tstrepo
      And tstusr can't create branch tstusr2/foo in tstrepo
      And tstusr can't create branch tstusr-foo in tstrepo
      And tstusr can't create branch foo/tstusr/bar in tstrepo
      But tstusr can create branch tstusr/foo in tstrepo

  Rule: Tags and all other refs are for administrators

    A tag announces a release. Refs under `refs/gitano/` hold a repository's
    settings.

    Background:
      Given these people:
        | name   | groups  |
        | tstusr |         |
        | member | tstrepo |

    Example: tags, even under one's own name
      Then the policy for tstrepo is:
        | who    | create tag v1 | create tag <who>/v1 | fast-forward tag v1 | force-push tag v1 | delete tag v1 |
        | member | no            | no                  | no                  | no                | no            |
        | tstusr | no            | no                  | no                  | no                | no            |

    Example: a tag that comes along with an allowed branch
      Given tstusr clones tstrepo over ssh
      And tstusr makes change to tstusr/foo in tstrepo
      When tstusr tags tstusr/foo branch in tstrepo
      Then tstusr can't push tstusr/foo with tags in tstrepo

    Example: the admin ref and its neighbours
      Then the policy for tstrepo is:
        | who    | create ref refs/gitano/x | fast-forward ref refs/gitano/admin | force-push ref refs/gitano/admin | delete ref refs/gitano/admin |
        | member | no                       | no                                 | no                               | no                           |
        | tstusr | no                       | no                                 | no                               | no                           |

    Example: any other ref
      Then the policy for tstrepo is:
        | who    | create ref refs/heads2/<who>/x | fast-forward ref refs/notes/x | force-push ref refs/notes/x | delete ref refs/notes/x |
        | member | no                             | no                            | no                          | no                      |
        | tstusr | no                             | no                            | no                          | no                      |

    Example: the refs that git itself uses, for notes and for replacing a commit
      Then the policy for tstrepo is:
        | who    | create ref refs/notes/commits | fast-forward ref refs/notes/commits |
        | member | no                            | no                                  |
        | tstusr | no                            | no                                  |
      And member can't create ref refs/replace/1111111111111111111111111111111111111111 in tstrepo
      And tstusr can't create ref refs/replace/1111111111111111111111111111111111111111 in tstrepo
