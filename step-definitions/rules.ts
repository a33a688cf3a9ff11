import { ADMIN_REF } from '../lib/gitano/vocabulary';
import { expectBrokenContents } from '../support/actions/lua-hooks';
import { prependSiteRules, pushAdminFile, pushRules } from '../support/actions/rules';
import { PUSHES, READS, type Asked } from '../support/gherkin/declaration';
import { action, step } from '../support/gherkin/define';
import { routed } from './routed';

const toAdminRef = (repository: string): Asked[] => [
  { name: 'fast-forward', ref: ADMIN_REF, repository },
];

routed('push these rules to {repository}:', pushRules, {
  ...PUSHES,
  asks: (name) => toAdminRef(name),
  isNarrower: true,
});
routed(
  'push this as {name} to the admin ref of {repository}:',
  (world, who, path: string, name: string, text: string) =>
    pushAdminFile(world, who, name, path, text),
  { ...PUSHES, asks: (_path, name) => toAdminRef(name), isNarrower: true },
);
action("put these rules ahead of the site's:", prependSiteRules, PUSHES);

step('the push is declined as broken', expectBrokenContents, READS);
