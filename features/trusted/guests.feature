@trusted
Feature: Guests

  A guest has an account so that offering a change is easy. Whoever looks after
  the project reviews the branch and merges it.

  Background:
    Given a user helper in group guest
    And admin creates repository project

  Rule: A guest pushes branches under their own name, in any public repository

    Example: creating, rewriting and deleting
      Then helper can create branch helper/fix in project
      And helper can force-push branch helper/fix in project
      And helper can delete branch helper/fix in project

    Example: in someone's personal repository too, but not a private one
      Given a user friend in group trusted
      And friend creates repository personal/friend/blog
      And friend creates repository private/friend/diary
      Then helper can create branch helper/fix in personal/friend/blog
      But helper can't create branch helper/fix in private/friend/diary

    Example: no other ref, however like their own its name
      Then helper can't create any ref except branch helper/* in project
      And helper can't fast-forward any ref except branch helper/* in project
      And helper can't force-push any ref except branch helper/* in project
      And helper can't delete any ref except branch helper/* in project

    Example: the right ends with the membership
      Then helper can create branch helper/fix in project
      When admin removes user helper from group guest
      Then helper can't start a push to project

    Example: a group with a longer name is not enough
      Given a user hopeful in group guest-list
      Then hopeful can't start a push to project

  Rule: A guest creates no repository, but can be given one

    Example: not even under their own name
      Then helper can't create repository personal/helper/blog
      And helper can't create repository private/helper/diary
      And helper can't copy repository project to personal/helper/project

    Example: they push anything to one that they own
      Given admin creates repository private/helper/diary for helper
      Then helper can clone private/helper/diary using ssh
      And helper can force-push branch master in private/helper/diary
      And helper can create tag v1 in private/helper/diary

    Example: but do not manage it
      Given admin creates repository gift for helper
      Then helper can't configure gift
      And helper can't fast-forward ref refs/gitano/admin in gift
      And helper can't remove repository gift
      When helper attempts to rename repository gift to present
      Then attempt failed with error matching "Your groups do not allow that"
