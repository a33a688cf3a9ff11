Feature: The site itself

  The repository gitano-admin holds the rules and every user's keys. The
  graveyard holds every repository that was ever destroyed, private ones too.
  Under every policy both are for administrators alone.

  Rule: Only administrators use gitano-admin

    It belongs to the site, so these examples only read it, and push by dry run.

    Example: over ssh
      Given a user tstusr
      Then the policy for gitano-admin is:
        | who    | see | clone | archive | start a push to |
        | admin  | yes | yes   | yes     | yes             |
        | tstusr | no  | no    | no      | no              |
      And tstusr can't reach gitano-admin as "/gitano-admin.git" over ssh

    @git
    Example: over git://
      Then anonymous can't clone gitano-admin using git

    @http
    Example: over HTTP
      Then anonymous can't clone gitano-admin using http
      And anonymous can't start a push to gitano-admin using http

    @cgit
    Example: in cgit
      Then cgit doesn't show repository gitano-admin

    @sandbox @gitano
    Example: its settings and its rules
      Given a user tstusr
      Then the policy for gitano-admin is:
        | who    | read the settings of | configure | fast-forward branch master |
        | admin  | yes                  | yes       | yes                        |
        | tstusr | no                   | no        | no                         |

    @sandbox @gitano
    Example: no setting opens it
      Given a user tstusr
      And gitano-admin has these settings:
        | public        | yes    |
        | project.owner | tstusr |
      Then tstusr can't clone gitano-admin using ssh

    @sandbox @gitano
    Example: a repository with a longer name is an ordinary one
      Given a user tstusr
      And admin creates repository gitano-admin-notes for tstusr
      When tstusr attempts to create repository gitano-admin-notes2
      Then attempt failed with error matching "Repository creation is not permitted"

  Rule: Only administrators use the graveyard

    @gitano
    Example: listing, restoring and purging
      Given a user tstusr
      And admin creates repository tstrepo
      And admin removes repository tstrepo
      Then tstusr can't list the graveyard
      And tstusr can't purge tstrepo from the graveyard
      When tstusr attempts to restore tstrepo from the graveyard
      Then attempt failed with error matching "You may not perform site administration"
      And admin can restore tstrepo from the graveyard

  Rule: No mail goes out unless a rule allows it

    Gitano's manual warns that "Administrators can do anything" can switch mail
    on. The sandbox assumes that the plugin asks as a user of its own, in no
    group, so that it does not. The policies that send no mail do not rely on
    that: they deny multimail before any other rule.

    @sandbox @gitano
    Example: settings alone do not start multimail
      Given these repositories:
        | name    | multimail.mailingList | multimail.stdout |
        | tstrepo | list@example.invalid  | true             |
      When admin creates branch master in tstrepo
      Then there is no mail
