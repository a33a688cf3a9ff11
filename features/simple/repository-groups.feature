@simple
Feature: Repository groups

  To share a project with someone as an equal, put them in a group with the
  same name as its repository.

  Background:
    Given a user tstusr
    And admin creates repository tstrepo
    And admin creates group tstrepo

  Rule: Members push any branch of that repository

    Background:
      Given admin adds user tstusr to group tstrepo

    Example: master
      Given tstusr clones tstrepo over ssh
      When tstusr makes change to master in tstrepo
      Then tstusr can push master in tstrepo

    Example: creating, rewriting and deleting
      Then tstusr can create branch topic in tstrepo
      And tstusr can force-push branch topic in tstrepo
      And tstusr can delete branch topic in tstrepo

    Example: not in a repository with a longer name, or in a private one of the same name
      Given admin creates repository tstrepo-docs
      And admin creates repository private/tstrepo
      Then tstusr can't create branch master in tstrepo-docs
      And tstusr can't create branch master in private/tstrepo
      And tstusr can't clone private/tstrepo using ssh

    Example: the right ends with the membership
      Then tstusr can create branch master in tstrepo
      When admin removes user tstusr from group tstrepo
      Then tstusr can't fast-forward branch master in tstrepo

    Example: the right ends with the group
      Then tstusr can create branch master in tstrepo
      When admin removes group tstrepo
      Then tstusr can't fast-forward branch master in tstrepo

    Example: all access ends with the key
      Then tstusr can clone tstrepo using ssh
      When admin removes the key of tstusr
      Then tstusr can't clone tstrepo using ssh
      And tstusr can't create branch tstusr/foo in tstrepo

  Rule: No other group counts

    Example: a group with a longer name
      Given admin creates group tstrepo-fans
      And admin adds user tstusr to group tstrepo-fans
      Then tstusr can't create branch master in tstrepo
