@team
Feature: Public repositories

  A repository is private until its `public` setting is exactly `yes`. Then the
  world may read it, and still only its writers and guests may push.

  Background:
    Given these repositories:
      | name  | public |
      | qvarn | yes    |

  Rule: The setting opens and shuts every door

    Example: ssh
      Given a user steven
      Then steven can clone qvarn using ssh
      But steven can't start a push to qvarn
      When admin sets public to "no" in qvarn
      Then steven can't clone qvarn using ssh
      And steven can't see repository qvarn

    @git
    Example: git://
      Then anonymous can clone qvarn using git
      When admin sets public to "no" in qvarn
      Then anonymous can't clone qvarn using git

    @http
    Example: HTTP
      Then anonymous can clone qvarn using http
      But anonymous can't start a push to qvarn using http
      When admin unsets public in qvarn
      Then anonymous can't clone qvarn using http

    @cgit
    Example: cgit
      Then cgit shows repository qvarn
      When admin sets public to "no" in qvarn
      Then cgit doesn't show repository qvarn

    Example: no other value counts as yes
      Given a user steven
      When admin sets public to "yes, one day" in qvarn
      Then steven can't clone qvarn using ssh

  Rule: That holds for the site's own repositories too

    A grant that was left on one of them would show in no other example.

    Example: every one of them, at every public door
      Given admin creates repository secrets
      And secrets has a commit on master
      Then only repositories with public set to "yes" are public

    @sandbox
    Example: no other is public
      Given admin creates repository secrets
      Then exactly these repositories are public:
        | qvarn |

  @cgit
  Rule: cgit gives away no page, raw file or snapshot

    Each address is tried on a public twin first, to show that it is one that
    would have leaked.

    Background:
      Given these repositories:
        | name    | public |
        | twin    | yes    |
        | secrets |        |
      And twin has a file notes.txt that says "open words"
      And secrets has a file notes.txt that says "hidden words"
      And cgit shows repository twin

    Example: pages and raw files
      When anonymous makes request GET /twin.git/plain/notes.txt
      Then response matches "open words"
      When anonymous attempts request GET /secrets.git/plain/notes.txt
      Then response is cgit's page for something that does not exist
      When anonymous makes request GET /twin.git/commit/
      Then response matches "open words"
      When anonymous attempts request GET /secrets.git/commit/
      Then response is cgit's page for something that does not exist
      When anonymous makes request GET /?url=twin.git/tree/notes.txt
      Then response matches "open words"
      When anonymous attempts request GET /?url=secrets.git/tree/notes.txt
      Then response doesn't match "hidden words"

    @snapshots
    Example: snapshots
      When anonymous makes request GET /twin.git/snapshot/master.tar.gz
      Then response is application/x-gzip
      When anonymous attempts request GET /secrets.git/snapshot/master.tar.gz
      Then response is cgit's page for something that does not exist
