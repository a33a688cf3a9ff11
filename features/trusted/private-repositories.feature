@trusted
Feature: Private and public repositories

  A repository under `private/` is for its owner and the administrators. Every
  other one, personal ones included, is open to the world.

  Background:
    Given a user friend in group trusted
    And friend creates repository private/friend/diary

  Rule: Over ssh, only its owner and administrators reach a private repository

    Example: every way of using it
      Given these people:
        | name    | groups  |
        | friend2 | trusted |
        | helper  | guest   |
      Then the policy for private/friend/diary is:
        | who     | see | clone | archive | start a push to | copy to private/<who>/copy |
        | admin   | yes | yes   | yes     | yes             | yes                        |
        | friend  | yes | yes   | yes     | yes             | yes                        |
        | friend2 | no  | no    | no      | no              | no                         |
        | helper  | no  | no    | no      | no              | no                         |
      And friend2 can't reach private/friend/diary as "/./private//friend/diary.git" over ssh

    Example: a name that merely resembles `private/` is public
      Given admin creates repository private-notes
      Then friend can clone private-notes using ssh

    Example: the owner's access ends with the membership
      When admin removes user friend from group trusted
      Then friend can't clone private/friend/diary using ssh

  Rule: The public doors serve personal repositories, and no private one

    Background:
      Given friend creates repository personal/friend/blog

    @git
    Example: git://
      Then anonymous can clone personal/friend/blog using git
      But anonymous can't clone private/friend/diary using git

    @http
    Example: HTTP
      Then anonymous can clone personal/friend/blog using http
      But anonymous can't clone private/friend/diary using http
      And anonymous can't start a push to personal/friend/blog using http

    @cgit
    Example: cgit
      Then cgit shows repository personal/friend/blog
      But cgit doesn't show repository private/friend/diary

  Rule: That holds for the site's own repositories too

    A grant that was left on one of them would show in no other example.

    Example: every one of them, at every public door
      Given private/friend/diary has a commit on master
      Then nothing under private/ is public

  @cgit
  Rule: cgit gives away no page, raw file or snapshot

    Each address is tried on a public twin first, to show that it is one that
    would have leaked.

    Background:
      Given admin creates repository twin
      And twin has a file notes.txt that says "open words"
      And private/friend/diary has a file notes.txt that says "hidden words"
      And cgit shows repository twin

    Example: pages and raw files
      When anonymous makes request GET /twin.git/plain/notes.txt
      Then response matches "open words"
      When anonymous attempts request GET /private/friend/diary.git/plain/notes.txt
      Then response is cgit's page for something that does not exist
      When anonymous makes request GET /twin.git/commit/
      Then response matches "open words"
      When anonymous attempts request GET /private/friend/diary.git/commit/
      Then response is cgit's page for something that does not exist
      When anonymous makes request GET /?url=twin.git/tree/notes.txt
      Then response matches "open words"
      When anonymous attempts request GET /?url=private/friend/diary.git/tree/notes.txt
      Then response doesn't match "hidden words"

    @snapshots
    Example: snapshots
      When anonymous makes request GET /twin.git/snapshot/master.tar.gz
      Then response is application/x-gzip
      When anonymous attempts request GET /private/friend/diary.git/snapshot/master.tar.gz
      Then response is cgit's page for something that does not exist
