@delegated @multimail
Feature: Mail about pushes

  Gitano's multimail plugin mails a list about each push, if the rules allow it
  and the settings give an address. With the setting `stdout` the mail comes
  back to the pusher instead, which is how these examples see it.

  Background:
    Given a user owner
    And admin creates repository project for owner
    And project has these settings:
      | multimail.stdout      | true                 |
      | multimail.mailingList | list@example.invalid |

  Rule: The plugin asks the rules, as a user of its own

    Example: the owner allows it
      When owner creates branch one in project
      Then there is no mail
      When owner pushes these rules to project:
        """
        allow "Mail is welcome" [operation exact multimail] [user exact gitano/multimail] [source exact plugin_multimail]
        """
      And owner creates branch two in project
      Then the mail mentions "list@example.invalid"

    Example: the pusher's own rights do not count
      When owner pushes these rules to project:
        """
        allow "Mail for the owner" [operation exact multimail] [user exact owner]
        allow "Mail over ssh" [operation exact multimail] [source exact ssh]
        """
      And owner creates branch one in project
      Then there is no mail

  Rule: Once it is allowed, the site and the settings decide what is sent

    Background:
      Given owner pushes these rules to project:
        """
        allow "Mail is welcome" [operation exact multimail]
        """

    @sandbox
    Example: a site-wide deny comes first
      When owner creates branch one in project
      Then the mail mentions "list@example.invalid"
      When admin puts these rules ahead of the site's:
        """
        deny "This site sends no mail" [operation exact multimail]
        """
      And owner creates branch two in project
      Then there is no mail

    @sandbox
    Example: four layers: the plugin, the site's defaults, the repository, the site's overrides
      When owner creates branch one in project
      Then the mail mentions "owner@example.invalid"
      When admin sets defaults.multimail.from to "Site <default@example.invalid>" in gitano-admin
      And owner creates branch two in project
      Then the mail mentions "default@example.invalid"
      When owner sets multimail.from to "Ours <ours@example.invalid>" in project
      And owner creates branch three in project
      Then the mail mentions "ours@example.invalid"
      And the mail doesn't mention "default@example.invalid"
      When admin sets override.multimail.from to "Site <override@example.invalid>" in gitano-admin
      And owner creates branch four in project
      Then the mail mentions "override@example.invalid"
      And the mail doesn't mention "ours@example.invalid"

    Example: only the allowed keys are passed on, and case matters
      Given project has these settings:
        | multimail.emailPrefix | [allowed]              |
        | multimail.replyTo     | reply@example.invalid  |
        | multimail.commitlist  | lower@example.invalid  |
      When owner creates branch one in project
      Then the mail mentions "[allowed]"
      And the mail doesn't mention "reply@example.invalid"
      And the mail doesn't mention "lower@example.invalid"

    Example: the repository's name cannot be faked
      When owner sets multimail.repoName to "impostor" in project
      And owner creates branch one in project
      Then the mail mentions "project"
      And the mail doesn't mention "impostor"

    Example: no address, no mail
      When owner creates branch one in project
      Then the mail mentions "list@example.invalid"
      When owner unsets multimail.mailingList in project
      And owner creates branch two in project
      Then there is no mail
