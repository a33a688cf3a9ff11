@delegated @sandbox
Feature: Lua hooks

  The rules say who may push. A hook can also turn a push away, whoever made it,
  or tell another system of it. Administrators install hooks for the whole site,
  or for one repository.

  Background:
    Given a user owner
    And admin creates repository project for owner

  Rule: A hook may refuse what the rules allow

    Example: the update hook judges one ref
      Given admin pushes this as hooks/update.lua to the admin ref of project:
        """
        local repo, ref, oldsha, newsha = ...
        if ref:match("^refs/heads/release") then
          return false, "Releases of " .. repo.name .. " are frozen"
        end
        """
      Then owner can create branch topic in project
      When owner attempts to create branch release-1 in project
      Then a hook refuses the push with "Releases of project are frozen"

    Example: the site's hook comes first, and chooses whether to call the repository's
      Given admin installs this as the site's pre-receive hook:
        """
        local project_hook, repo, updates = ...
        if updates["refs/heads/urgent"] then return end
        return project_hook(repo, updates)
        """
      And admin pushes this as hooks/pre-receive.lua to the admin ref of project:
        """
        return false, "Closed for the holidays"
        """
      When owner attempts to create branch topic in project
      Then a hook refuses the push with "Closed for the holidays"
      But owner can create branch urgent in project

  Rule: After a push, a hook may tell others

    The sandbox records what a hook posts, and sends nothing.

    Example: a build server hears of master alone
      Given admin installs this as the site's post-receive hook:
        """
        local project_hook, repo, updates = ...
        if updates["refs/heads/master"] then
          local code = http.post("ci.example.invalid", "/build", "text/plain", repo.name)
          log.state("The build server answered " .. code)
        end
        return project_hook(repo, updates)
        """
      When owner creates branch master in project
      Then a hook posts "project" to ci.example.invalid/build
      And a hook logs "The build server answered 200"
      When owner creates branch topic in project
      Then no hook posts anything
