import { expectBrokenContents } from '../support/actions/lua-hooks';
import { prependSiteRules, pushAdminFile, pushRules } from '../support/actions/rules';
import { PUSHES, READS } from '../support/gherkin/declaration';
import { action, step } from '../support/gherkin/define';

action('push these rules to {repository}:', pushRules, PUSHES);
action(
  'push this as {name} to the admin ref of {repository}:',
  (world, who, path: string, name: string, text: string) =>
    pushAdminFile(world, who, name, path, text),
  PUSHES,
);
action("put these rules ahead of the site's:", prependSiteRules, PUSHES);

step('the push is declined as broken', expectBrokenContents, READS);
