import { expectBrokenContents } from '../support/actions/lua-hooks';
import { prependSiteRules, pushAdminFile, pushRules } from '../support/actions/rules';
import { action, step } from '../support/gherkin/define';

action('push these rules to {repository}:', pushRules);
action(
  'push this as {name} to the admin ref of {repository}:',
  (world, who, path: string, name: string, text: string) =>
    pushAdminFile(world, who, name, path, text),
);
action("put these rules ahead of the site's:", prependSiteRules);

step('the push is declined as broken', expectBrokenContents);
