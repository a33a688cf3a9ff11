// Describes a site, and judges the written claims by the model alone.
import { describe } from '../../lib/model/describe';
import { featureText } from '../../lib/model/gherkin';
import { BadSet } from '../../lib/model/sets';
import { isAgainst, judge } from '../../lib/model/sets-judge';
import { proveNoOthers } from '../../support/claims/absence';
import { readRows, varied } from '../../support/claims/exactly';
import { proveInventory, readInventory } from '../../support/claims/inventory';
import { readClaimants, readStatement } from '../../support/claims/statement';
import { WrongVerdict } from '../../support/errors';
import { readDeed } from '../../support/gherkin/policy-cells';
import { loadSteps, parse } from './steps';

let loaded;

/** The text of each feature, by name. */
export async function textsOf(site, doubts = []) {
  const { features, houseRules } = await describe(site, doubts);
  const all = [...features, ['house-rules', houseRules]];
  return Object.fromEntries(all.map(([name, feature]) => [name, featureText(feature)]));
}

/** The first step that does not hold on the site. Scenarios that make a repository are passed over. */
export async function firstUntrue(site, texts) {
  await (loaded ??= loadSteps());
  const scenarios = Object.values(texts)
    .flatMap((text) => parse(text).pickles)
    .filter(({ steps }) => !steps.some(({ text }) => /^(admin |a repository)/.test(text)));
  for (const { text, type, argument } of scenarios.flatMap(({ steps }) => steps)) {
    const table = argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value));
    try {
      if (type === 'Outcome') await check(site, text, table);
    } catch (error) {
      if (![BadSet, WrongVerdict].some((kind) => error instanceof kind)) throw error;
      return `${text}\n${error.message}`;
    }
  }
  return undefined;
}

async function check(site, text, table) {
  const world = {
    site: async () => site,
    names: { plain: (name) => name },
    target: { sandbox: true },
    server: { adminRepository: 'gitano-admin' },
    ledger: { isIntroduced: () => false },
    attach() {},
    log() {},
  };
  if (text.startsWith('these sets')) return proveInventory(world, readInventory(table));
  const [, only] = /^there is no repository except (.*)/.exec(text) ?? [];
  if (only) return proveNoOthers(world, only);
  const [, people, can, deed] = /^(.*?) (can|can't) (.*)/.exec(text) ?? [];
  const rows = table && readRows(table, /^in (.*) exactly/.exec(text)?.[1]);
  const statements = rows
    ? (text.endsWith('setting:') ? varied(rows) : rows).flatMap((row) => row.statements)
    : [readStatement(readClaimants(people, can === 'can'), readDeed(deed))];
  for (const { claim, action, words } of statements) {
    const fault = (await judge(site, claim)).cases.find(isAgainst);
    if (fault)
      throw new WrongVerdict(
        `${action.phrase} ${words}: ${fault.person.name} in ${JSON.stringify(fault.repository)}`,
      );
  }
}
