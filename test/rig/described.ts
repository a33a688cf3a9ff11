// Describes a site, and judges the written steps with no server: the suite's own reader reads them.

import { describe } from '../../lib/model/describe';
import { featureText } from '../../lib/model/gherkin';
import { judge } from '../../lib/model/judge';
import { CannotBeWorkedOut } from '../../lib/model/logic/language';
import { personWords } from '../../lib/model/people';
import { BadSet } from '../../lib/model/sets';
import { stepWords } from '../../step-definitions/actions';
import { proveNoOthers } from '../../support/claims/absence';
import { proveInventory, readInventory } from '../../support/claims/inventory';
import { inModelNames } from '../../support/claims/scenario-names';
import { readStatement } from '../../support/claims/statement';
import {
  proveNesting,
  proveNoRules,
  proveOnlyMembers,
  readNesting,
} from '../../support/claims/structure';
import { Broken, WrongVerdict } from '../../support/errors';
import { isDefined } from '../../support/gherkin/define';
import { readRows, withoutBreaks } from '../../support/gherkin/exactly';
import { readDeed } from '../../support/gherkin/policy-cells';
import { staged } from './staged';
import { loadSteps, parse } from './steps';

let loaded;

/** The text of each feature, by name. */
export async function textsOf(site, findings = [], suppositions = undefined) {
  const { features, houseRules } = await describe(site, stepWords, findings, suppositions);
  const all = [...features, ['house-rules', houseRules]];
  return Object.fromEntries(all.map(([name, feature]) => [name, featureText(feature)]));
}

/** Each `Then` of the features. */
export async function stepsIn(texts) {
  await (loaded ??= loadSteps());
  return Object.values(texts)
    .flatMap((text) => parse(text).pickles)
    .flatMap(({ steps }) => {
      const given = steps.filter(({ type }) => type !== 'Outcome');
      return steps.flatMap((step) => (step.type === 'Outcome' ? { ...step, given } : []));
    })
    .map(({ text, argument, given }) => ({
      text,
      given,
      table: argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value)),
    }));
}

/** The first step that does not hold on the site, and why. */
export async function firstUntrue(site, texts) {
  for (const step of await stepsIn(texts)) {
    const fault = await faultOf(site, step);
    if (fault) return `${step.text}\n${fault}`;
  }
  return undefined;
}

export async function faultOf(written, { text, table, given }) {
  if (!isDefined(text)) return 'There is no such step.';
  const site = staged(written, given);
  if (text === 'the push is declined as broken') {
    const { compiled } = site.checkout.rulesIn(site.repositories.at(-1));
    return compiled instanceof Error ? undefined : 'The rules compile.';
  }
  try {
    const structure = STRUCTURE.find(([pattern]) => pattern.test(text));
    if (!structure) return await faultIn(site, claimsOf(text, table));
    const words = structure[0].exec(text).slice(1);
    return void (await structure[1](worldOn(site), table && withoutBreaks(table), ...words));
  } catch (error) {
    if (![BadSet, Broken, CannotBeWorkedOut, WrongVerdict].some((kind) => error instanceof kind))
      throw error;
    return error.message;
  }
}

function claimsOf(text, table) {
  const [, lead, rest] = /^(as things stand, )?(.*)/.exec(text);
  const scope = lead ? 'standing' : 'open';
  const [, where, how] = /^(?:in (.*) )?(exactly|at most) these people can:$/.exec(rest) ?? [];
  const [, people, can, words] = /^(.*?) (can|can't) (.*)/.exec(rest) ?? [];
  const statements = how
    ? readRows(table, scope, where, how === 'exactly').flatMap((row) => row.statements)
    : [readStatement(people, can === 'can', readDeed(words), scope)];
  return statements.flatMap(({ claims }) => claims);
}

async function faultIn(site, claims) {
  for (const claim of claims) {
    const named = await inModelNames(worldOn(site), claim);
    const { against, doubts } = await judge(site, named, { mayBeEmpty: true });
    if (doubts.length > 0) return `It rests on ${doubts.join()}.`;
    if (against.length === 0) continue;
    const { person, repository, action } = against[0].question;
    const deed = stepWords(action, { repository: repository.name, door: claim.door });
    return `${personWords(person)} ${claim.can ? "can't" : 'can'} ${deed}`;
  }
  return undefined;
}

/** The steps that read only the rules. */
const STRUCTURE = [
  [/^these sets hold/, (world, table) => proveInventory(world, readInventory(table))],
  [/^there is no repository except (.*)/, (world, _, set) => proveNoOthers(world, set)],
  [/^there is no repository other/, (world, table) => proveNoOthers(world, table.join('; '))],
  [
    /^(?:exactly these groups|no group holds)/,
    (world, table) => proveNesting(world, readNesting(table ?? [])),
  ],
  [
    /^there are no rules about files.*? in (.*)/,
    (world, _, set) => proveNoRules(world, ['change-file', 'edit-file'], set),
  ],
  [
    /^there are no rules about merges in (.*)/,
    (world, _, set) => proveNoRules(world, ['merge'], set),
  ],
  [
    /^only (.*) (?:is|are) in (@\S+)$/,
    (world, _, people, group) => proveOnlyMembers(world, people, group),
  ],
  [/^these groups hold/, (world, [[group, people]]) => proveOnlyMembers(world, people, group)],
];

/** As much of a World as those steps need, for a scenario that has made nothing. */
const worldOn = (site) => ({
  site: async () => site,
  model: {
    siteWith: async () => site,
    person: async () => ({ name: 'suite' }),
    guests: async () => [],
  },
  ledger: {
    present: () => [],
    realNames: () => [],
    stateOf() {},
    isIntroduced: () => false,
    real: (_, name) => name,
  },
  target: {
    kind: { runsGitanoSteps: true },
    scope: 'open',
    isModelWhole: true,
    adminName: async () => 'suite',
  },
  server: { adminRepository: site.adminRepository.name },
  names: { plain: (name) => name },
  session: { transcript: [] },
  attach() {},
  log() {},
});

/** What is wrong with the look of the features: long lines, ragged tables, and `except` twice. */
export function blemishesIn(texts) {
  const all = Object.values(texts).join('\n');
  const edges = (row) => [...row.matchAll(/(?<!\\)\|/g)].map(({ index }) => index).join();
  const tables = all.match(/(^ +\|.*\n)+/gm) ?? [];
  return [
    ...all
      .split('\n')
      .filter((line) => line.length > 120 || /^ +(Then|And) .* except .* except /.test(line)),
    ...tables.filter((table) => new Set(table.trimEnd().split('\n').map(edges)).size > 1),
  ];
}
