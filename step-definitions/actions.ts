// The table of actions: all that a person can try. Each row makes the steps "does", "can", "can't"
// and "attempts to", and can head a column. It can be read without Cucumber.
//
// A row with an `effect` and no `body` is performed by that effect's requests, in support/actions/requests.ts.

import { ADMIN_REF } from '../lib/gitano/vocabulary';
import { MOVES } from '../lib/model/action';
import { archive, reach } from '../support/actions/doors';
import { pushBranch, pushOne } from '../support/actions/pushes';
import { createFor } from '../support/actions/repositories';
import {
  installSiteHook,
  prependSiteRules,
  pushAdminFile,
  pushRules,
} from '../support/actions/rules';
import { fetchInto, mirrorAll } from '../support/actions/working-copies';
import type { ActionRow } from '../support/claims/action-row';
import { wordsIn, type Where, type Worded } from '../support/claims/wording';

/** Lets a body's arguments be checked against the names in `takes`. */
const row = <Key extends string>(one: ActionRow<Key>): ActionRow => one;

const ON_ACCOUNTS: ActionRow[] = [
  { phrase: 'create user {user}', effect: 'create-user', creates: ['user'], canWait: true },
  { phrase: 'remove user {user}', effect: 'remove-user' },
  {
    phrase: 'rename user {user} to {user}',
    takes: ['user', 'to'],
    effect: 'rename-user',
    creates: ['user'],
  },
  { phrase: 'list users', effect: 'list-users' },
  { phrase: 'change the email of {user}', effect: 'change-email' },
  { phrase: 'change the name of {user}', effect: 'change-name' },
  { phrase: 'log in', effect: 'log-in' },
  { phrase: 'act as {person}', effect: 'act-as' },
  { phrase: 'add a key for {user}', effect: 'add-key' },
  { phrase: 'remove the key of {user}', effect: 'remove-key' },
  { phrase: 'set the password of {user}', effect: 'set-password' },
  { phrase: 'create group {group}', effect: 'create-group', creates: ['group'], canWait: true },
  { phrase: 'remove group {group}', effect: 'remove-group' },
  {
    phrase: 'rename group {group} to {group}',
    takes: ['group', 'to'],
    effect: 'rename-group',
    creates: ['group'],
  },
  { phrase: 'describe group {group}', effect: 'describe-group' },
  { phrase: 'list groups', effect: 'list-groups' },
  { phrase: 'show group {group}', effect: 'show-group' },
  {
    phrase: 'add user {user} to group {group}',
    takes: ['member', 'group'],
    effect: 'add-user-to-group',
    canWait: true,
  },
  {
    phrase: 'remove user {user} from group {group}',
    takes: ['member', 'group'],
    effect: 'remove-user-from-group',
  },
  {
    phrase: 'add group {group} to group {group}',
    takes: ['member', 'group'],
    effect: 'add-group-to-group',
  },
  {
    phrase: 'remove group {group} from group {group}',
    takes: ['member', 'group'],
    effect: 'remove-group-from-group',
  },
];

const TO_A_NEW_NAME: Partial<ActionRow> = { takes: ['repository', 'to'], creates: ['repository'] };

const ON_REPOSITORIES: ActionRow[] = [
  {
    phrase: 'create repository {repository}',
    effect: 'create-repository',
    creates: ['repository'],
    canWait: true,
  },
  row({
    phrase: 'create repository {repository} for {user}',
    takes: ['repository', 'owner'],
    effect: 'create-repository',
    creates: ['repository'],
    body: (world, actor, { repository, owner }) => createFor(world, actor, repository, owner),
    needsGitano: true,
    isNarrower: true,
  }),
  { phrase: 'remove repository {repository}', effect: 'remove-repository' },
  {
    phrase: 'rename repository {repository} to {repository}',
    effect: 'rename-repository',
    ...TO_A_NEW_NAME,
  },
  { phrase: 'fork {repository}', effect: 'fork', creates: ['repository'] },
  { phrase: 'fork {repository} to {repository}', effect: 'fork', ...TO_A_NEW_NAME },
  {
    phrase: 'copy repository {repository} to {repository}',
    effect: 'fork',
    needsGitano: true,
    ...TO_A_NEW_NAME,
  },
  { phrase: 'see repository {repository}', effect: 'see' },
  { phrase: 'configure {repository}', effect: 'configure' },
  { phrase: 'read the settings of {repository}', effect: 'read-settings' },
  {
    phrase: 'set {name} to {text} in {repository}',
    takes: ['key', 'value', 'repository'],
    effect: 'configure',
  },
  { phrase: 'unset {name} in {repository}', takes: ['key', 'repository'], effect: 'unset' },
  {
    phrase: 'give {user} the role {name} in {repository}',
    takes: ['member', 'role', 'repository'],
    effect: 'give-role',
  },
  {
    phrase: 'take the role {name} from {user} in {repository}',
    takes: ['role', 'member', 'repository'],
    effect: 'take-role',
  },
  { phrase: 'list the graveyard', effect: 'list-graveyard' },
  { phrase: 'restore {repository} from the graveyard', effect: 'restore', creates: ['repository'] },
  {
    phrase: 'restore {repository} from the graveyard as {repository}',
    effect: 'restore',
    ...TO_A_NEW_NAME,
  },
  { phrase: 'purge {repository} from the graveyard', effect: 'purge' },
];

const READING: ActionRow[] = [
  { phrase: 'clone {repository}', effect: 'read' },
  { phrase: 'clone {repository} using/over {door}', effect: 'read' },
  { phrase: 'read {repository}', effect: 'read', given: { door: 'any' } },
  { phrase: 'browse {repository}', effect: 'read', given: { door: 'cgit' } },
  row({
    phrase: 'reach {repository} as {text} using/over {door}',
    takes: ['repository', 'spelling', 'door'],
    effect: 'read',
    body: (world, actor, { repository, spelling }) => reach(world, actor, repository, spelling),
    isNarrower: true,
  }),
  row({
    phrase: 'archive {repository}',
    takes: ['repository'],
    effect: 'read',
    given: { door: 'ssh' },
    body: (world, actor, { repository }) => archive(world, actor, repository),
  }),
  row({
    phrase: 'fetch {repository}',
    takes: ['repository'],
    effect: 'read',
    body: (world, actor, { repository }) => fetchInto(world, actor, repository),
    needsClone: true,
  }),
  row({
    phrase: 'fetch {repository} into {repository} using/over {door}',
    takes: ['repository', 'into', 'door'],
    effect: 'read',
    body: (world, actor, { repository, into }) => fetchInto(world, actor, repository, into),
    needsClone: true,
  }),
  { phrase: 'mirror every readable repository', body: mirrorAll },
];

const FROM_A_CLONE = { effect: 'push', isNarrower: true, needsClone: true } as const;
const TO_THE_ADMIN_REF = {
  needsGitano: true,
  effect: 'fast-forward',
  given: { ref: ADMIN_REF },
  isNarrower: true,
} as const;

const PUSHING: ActionRow[] = [
  ...MOVES.flatMap((move): ActionRow[] => [
    { phrase: `${move} {reftype} {name} in {repository}`, effect: move },
    {
      phrase: `${move} {reftype} {name} as a plain commit in {repository}`,
      effect: move,
      given: { isPlain: true },
    },
  ]),
  { phrase: 'push to {repository}', effect: 'push' },
  { phrase: 'push to {reftype} {name} in {repository}', effect: 'push' },
  { phrase: 'push {repository} using/over {door}', effect: 'push' },
  { phrase: 'push a merge to {reftype} {name} in {repository}', effect: 'merge' },
  { phrase: 'rewrite history in {repository}', effect: 'rewrite' },
  { phrase: 'rewrite {reftype} {name} in {repository}', effect: 'rewrite' },
  {
    phrase: 'point {reftype} {name} at {reftype} {name} in {repository}',
    takes: ['ref', 'at', 'repository'],
    effect: 'point-ref',
  },
  {
    phrase: 'change file {name} in {repository}',
    takes: ['path', 'repository'],
    effect: 'change-file',
  },
  {
    phrase: 'change file {name} on {reftype} {name} in {repository}',
    takes: ['path', 'ref', 'repository'],
    effect: 'change-file',
  },
  {
    phrase: 'edit file {name} in {repository}',
    takes: ['path', 'repository'],
    effect: 'edit-file',
  },
  {
    phrase: 'edit file {name} on {reftype} {name} in {repository}',
    takes: ['path', 'ref', 'repository'],
    effect: 'edit-file',
  },
  { phrase: 'start a push to {repository}', effect: 'start-push' },
  { phrase: 'start a push to {repository} using/over {door}', effect: 'start-push' },
  ...['push {branch} in {repository}', 'push tag {name} in {repository}'].map((phrase) =>
    row({
      phrase,
      takes: ['ref', 'repository'],
      body: (world, actor, { ref, repository }) => pushOne(world, actor, ref, repository),
      ...FROM_A_CLONE,
    }),
  ),
  row({
    phrase: 'push {branch} from {repository} to {repository}',
    takes: ['ref', 'source', 'repository'],
    body: (world, actor, { ref, source, repository }) =>
      pushOne(world, actor, ref, source, repository),
    ...FROM_A_CLONE,
  }),
  row({
    phrase: 'push {branch} with tags in {repository}',
    takes: ['branch', 'repository'],
    body: (world, actor, { branch, repository }) =>
      pushBranch(world, actor, branch, repository, true),
    ...FROM_A_CLONE,
    isForOne: true,
  }),
  row({
    phrase: 'push these rules to {repository}:',
    takes: ['repository', 'text'],
    body: (world, actor, { repository, text }) => pushRules(world, actor, repository, text),
    ...TO_THE_ADMIN_REF,
  }),
  row({
    phrase: 'push this as {name} to the admin ref of {repository}:',
    takes: ['file', 'repository', 'text'],
    body: (world, actor, { file, repository, text }) =>
      pushAdminFile(world, actor, repository, file, text),
    ...TO_THE_ADMIN_REF,
  }),
  row({
    phrase: "put these rules ahead of the site's:",
    takes: ['text'],
    body: (world, actor, { text }) => prependSiteRules(world, actor, text),
    needsGitano: true,
  }),
  row({
    phrase: "install this as the site's {name} hook:",
    takes: ['hook', 'text'],
    body: (world, actor, { hook, text }) => installSiteHook(world, actor, hook, text),
    needsGitano: true,
  }),
];

export const ACTION_TABLE = [...ON_ACCOUNTS, ...ON_REPOSITORIES, ...READING, ...PUSHING];

/**
 * An action in the words that follow "can" in a step, such as `create tag v1 in shop`. Each argument
 * is a name or the text of a set. Without a repository, the words are for a row of a table.
 */
export const stepWords = (action: Worded, where?: Where): string =>
  wordsIn(ACTION_TABLE, action, where);
