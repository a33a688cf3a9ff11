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

    Example: a filter leaves refs out
      When owner sets multimail.refFilterExclusionRegex to "^refs/heads/wip/" in project
      And owner creates branch wip/one in project
      Then there is no mail
      When owner creates branch done in project
      Then the mail mentions "refs/heads/done"

    Example: the announcements list hears nothing of branches
      Given project has these settings:
        | multimail.announceList | news@example.invalid |
      When owner unsets multimail.mailingList in project
      And owner creates branch one in project
      Then there is no mail

  @sandbox
  Rule: A Lua hook has the last word but one

    It gets the ref changes and the combined settings, and may change both.
    After it, the plugin drops the keys that are not allowed, and sets repoName.

    Background:
      Given owner pushes these rules to project:
        """
        allow "Mail is welcome" [operation exact multimail]
        """

    Example: it changes settings, and drops ref changes
      Given admin pushes this as hooks/multimail.lua to the admin ref of project:
        """
        local repo, updates, confbits = ...
        confbits.mailingList = repo.name .. "-commits@example.invalid"
        updates["refs/heads/scratch"] = nil
        """
      When owner creates branch one in project
      Then the mail mentions "project-commits@example.invalid"
      And the mail doesn't mention "list@example.invalid"
      When owner creates branch scratch in project
      Then there is no mail

    Example: it sees every key, but passes on only the allowed ones, and cannot change repoName
      Given project has these settings:
        | multimail.team | kernel |
      And admin installs this as the site's multimail hook:
        """
        local project_hook, repo, updates, confbits = ...
        confbits.emailPrefix = "[" .. confbits.team .. "]"
        confbits.replyTo = "reply@example.invalid"
        confbits.repoName = "impostor"
        return project_hook(repo, updates, confbits)
        """
      When owner creates branch one in project
      Then the mail mentions "[kernel]"
      And the mail mentions "project"
      And the mail doesn't mention "reply@example.invalid"
      And the mail doesn't mention "impostor"

    Example: when it fails, the push stands and the mail is aborted
      Given admin pushes this as hooks/multimail.lua to the admin ref of project:
        """
        error("No mail today")
        """
      When owner creates branch one in project
      Then the mail is aborted with "No mail today"
