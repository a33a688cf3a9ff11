@simple
Feature: Private repositories

  Everything under `private/` is for administrators. It must be shut at every
  door, since one open door is enough.

  Background:
    Given admin creates repository private/tstrepo

  Rule: Over ssh, only administrators reach a private repository

    Background:
      Given a user tstusr

    Example: every way of using it
      Then the policy for private/tstrepo is:
        | who    | see | clone | archive | start a push to | create branch <who>/foo | remove |
        | admin  | yes | yes   | yes     | yes             | yes                     | yes    |
        | tstusr | no  | no    | no      | no              | no                      | no     |

    Example: other spellings of its path
      Then admin can reach private/tstrepo as "/private/tstrepo.git" over ssh
      But tstusr can't reach private/tstrepo as "/private/tstrepo.git" over ssh
      And tstusr can't reach private/tstrepo as "private/tstrepo/" over ssh
      And tstusr can't reach private/tstrepo as "//private//tstrepo" over ssh
      And tstusr can't reach private/tstrepo as "./private/tstrepo" over ssh
      And tstusr can't reach private/tstrepo as "public/../private/tstrepo" over ssh
      And tstusr can't reach private/tstrepo as "Private/tstrepo" over ssh

    Example: a folder with one's own name is no exception
      Given admin creates repository private/tstusr/diary
      Then tstusr can't clone private/tstusr/diary using ssh

    @gitano
    Example: copying it out, or reading its settings
      Then tstusr can't copy repository private/tstrepo to loot
      And tstusr can't read the settings of private/tstrepo

  Rule: The public doors do not serve it

    @git
    Example: git://
      Then admin can't clone private/tstrepo using git
      And anonymous can't reach private/tstrepo as "private/tstrepo" over git
      And anonymous can't reach private/tstrepo as "./private//tstrepo.git/" over git

    @http
    Example: HTTP
      Then anonymous can't clone private/tstrepo using http
      And anonymous can't reach private/tstrepo as "private/tstrepo" over http
      And anonymous can't reach private/tstrepo as "%70rivate/tstrepo.git" over http
      And anonymous can't push private/tstrepo using http

    @cgit
    Example: cgit's index and its direct URLs
      Then cgit doesn't show repository private/tstrepo

    @git @gitano
    Example: a rename opens and shuts them
      When admin renames repository private/tstrepo to tstrepo
      Then anonymous can clone tstrepo using git
      When admin renames repository tstrepo to private/again
      Then anonymous can't clone private/again using git

  Rule: That holds for the site's own repositories too

    A grant that was left on one of them would show in no other example.

    Example: every one of them, at every public door
      Given private/tstrepo has a commit on master
      Then nothing under private/ is public

    @sandbox
    Example: the rest are public, but for the site's own rules and keys
      Given admin creates repository tstrepo
      Then exactly these repositories are public:
        | tstrepo |

  Rule: Only the top folder `private/` makes a repository private

    Example: names that merely resemble it
      Given a user tstusr
      And admin creates repository private-notes
      And admin creates repository public/private/tstrepo
      Then tstusr can clone private-notes using ssh
      And tstusr can clone public/private/tstrepo using ssh

  @cgit
  Rule: cgit gives away no page, raw file or snapshot

    Each address is tried on a public twin first, to show that it is one that
    would have leaked.

    Background:
      Given admin creates repository twin
      And twin has a file notes.txt that says "open words"
      And private/tstrepo has a file notes.txt that says "hidden words"
      And cgit shows repository twin

    Example: pages and raw files
      When anonymous makes request GET /twin.git/plain/notes.txt
      Then response matches "open words"
      When anonymous attempts request GET /private/tstrepo.git/plain/notes.txt
      Then response is cgit's page for something that does not exist
      When anonymous makes request GET /twin.git/commit/
      Then response matches "open words"
      When anonymous attempts request GET /private/tstrepo.git/commit/
      Then response is cgit's page for something that does not exist
      When anonymous makes request GET /?url=twin.git/tree/notes.txt
      Then response matches "open words"
      When anonymous attempts request GET /?url=private/tstrepo.git/tree/notes.txt
      Then response doesn't match "hidden words"

    @snapshots
    Example: snapshots
      When anonymous makes request GET /twin.git/snapshot/master.tar.gz
      Then response is application/x-gzip
      When anonymous attempts request GET /private/tstrepo.git/snapshot/master.tar.gz
      Then response is cgit's page for something that does not exist
