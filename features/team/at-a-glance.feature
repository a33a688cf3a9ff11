@team
Feature: The team policy at a glance

  A company's server. Each repository has three settings, `readers`, `writers`
  and `guests`, and each names a group. Setting `public` to `yes` lets the whole
  world read. There are three kinds of repository: public (qvarn), for all staff
  (intrawiki), and for some of the staff (secrets).

  - **Ian** is on the staff, and develops Qvarn.
  - **Olive** is on the staff, and runs the servers.
  - **Steven** is the company secretary.
  - **Tina** is an outsider, and a full member of the Qvarn project.
  - **Gabriella** is an outsider, and a guest in it.
  - **CI** is a machine that builds and publishes.
  - **JR** contributes from outside, and has no account: he is `anonymous`.

  Example: who may do what with an account
    Given these people:
      | name      | groups             |
      | ian       | staff, developers  |
      | olive     | staff, ops         |
      | steven    | staff              |
      | tina      | developers         |
      | gabriella | visitors           |
      | ci        | robots             |
    And these repositories:
      | name      | public | readers | writers    | guests   |
      | qvarn     | yes    |         | developers | visitors |
      | intrawiki |        | robots  | staff      |          |
      | secrets   |        |         | ops        |          |
    Then the policy for qvarn is:
      | who       | clone | create branch <who>/fix | fast-forward branch master | create tag v1 | clone intrawiki | start a push to intrawiki | clone secrets |
      | ian       | yes   | yes                     | yes                        | yes           | yes             | yes                       | no            |
      | olive     | yes   | no                      | no                         | no            | yes             | yes                       | yes           |
      | steven    | yes   | no                      | no                         | no            | yes             | yes                       | no            |
      | tina      | yes   | yes                     | yes                        | yes           | no              | no                        | no            |
      | gabriella | yes   | yes                     | no                         | no            | no              | no                        | no            |
      | ci        | yes   | no                      | no                         | no            | yes             | no                        | no            |

  @git @http @cgit
  Example: and without one
    Given these repositories:
      | name      | public |
      | qvarn     | yes    |
      | intrawiki |        |
    Then the policy for qvarn is:
      | who       | clone using git | clone using http | browse | push using git | push using http | browse intrawiki |
      | anonymous | yes             | yes              | yes    | no             | no              | no               |

  @sandbox
  Example: and so for everyone, in every repository, now and to come
    Then in any repository except gitano-admin and repositories with public set to "yes" exactly these people can:
      | clone                                            | @gitano-admin, its readers, its writers and its guests |
      | start a push                                     | @gitano-admin, its writers and its guests              |
      | force-push branch <who>/* and tag <who>/*        | @gitano-admin, its writers and its guests              |
      | force-push any branch except <who>/*             | @gitano-admin and its writers                          |
      | force-push any ref except any branch and any tag | @gitano-admin                                          |
      | configure                                        | @gitano-admin                                          |
