// Describes a site, and judges the written claims by the model alone.
import { describe } from '../../lib/model/describe';
import { featureText } from '../../lib/model/gherkin';
import { BadSet } from '../../lib/model/sets';
import { isAgainst, judge } from '../../lib/model/sets-judge';
import { RULED } from '../../lib/model/site';
import { proveNoOthers } from '../../support/claims/absence';
import { readRows, varied } from '../../support/claims/exactly';
import { proveInventory, readInventory } from '../../support/claims/inventory';
import { readClaimants, readStatement } from '../../support/claims/statement';
import {
  proveNesting,
  proveNoMemberRules,
  proveNoRules,
  readNesting,
} from '../../support/claims/structure';
import { WrongVerdict } from '../../support/errors';
import { readDeed } from '../../support/gherkin/policy-cells';
import { singleCase, staged } from './staged';
import { loadSteps, parse } from './steps';

let loaded;

/** The text of each feature, by name. */
export async function textsOf(site, doubts = []) {
  const { features, houseRules } = await describe(site, doubts);
  const all = [...features, ['house-rules', houseRules]];
  return Object.fromEntries(all.map(([name, feature]) => [name, featureText(feature)]));
}

/** Each `Then` of the features that the model can judge, with the steps that set its scene. */
export async function claimsIn(texts) {
  await (loaded ??= loadSteps());
  return Object.values(texts)
    .flatMap((text) => parse(text).pickles)
    .flatMap(({ steps }) => {
      const all = steps.map(({ text, type, argument }) => ({
        text,
        type,
        table: argument?.dataTable?.rows.map(({ cells }) => cells.map(({ value }) => value)),
        docString: argument?.docString?.content,
      }));
      const scene = all.filter(({ type }) => type !== 'Outcome');
      return all.filter(({ type }) => type === 'Outcome').map((step) => ({ ...step, scene }));
    });
}

/** The first step that does not hold on the site. */
export async function firstUntrue(site, texts) {
  for (const claim of await claimsIn(texts)) {
    const { fault } = await judged(site, claim);
    if (fault) return `${claim.text}\n${fault}`;
  }
  return undefined;
}

/** The cases of a step, each with the verdict that it wants, and the first that goes against it. */
export async function judged(site, claim) {
  const cases = [];
  try {
    for await (const some of casesOf(staged(site, claim.scene), claim)) {
      cases.push(...some);
      const one = some.find(isAgainst);
      if (one)
        return { cases, fault: JSON.stringify([one.person, one.repository, one.action.name]) };
    }
    return { cases };
  } catch (error) {
    if (![BadSet, WrongVerdict].some((kind) => error instanceof kind)) throw error;
    return { cases, fault: error.message };
  }
}

async function* casesOf(site, { text, table }) {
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
  if (/^(exactly these groups|no group holds)/.test(text))
    return proveNesting(world, readNesting(table ?? []));
  const [, things, where] = /^there are no rules about (files.*?|merges) in (.*)/.exec(text) ?? [];
  if (things) return proveNoRules(world, RULED[things], where);
  if (text.includes('who is put in a group')) return proveNoMemberRules(world);
  const single = singleCase(site, text);
  if (single) return yield [{ ...single, verdict: site.verdictOn(single) }];
  const [, people, can, deed] = /^(.*?) (can|can't) (.*)/.exec(text) ?? [];
  const rows = table && readRows(table, /^in (.*) exactly/.exec(text)?.[1]);
  const statements = rows
    ? (text.endsWith('setting:') ? varied(rows) : rows).flatMap((row) => row.statements)
    : [readStatement(readClaimants(people, can === 'can'), readDeed(deed))];
  for (const { claim } of statements) yield (await judge(site, claim)).cases;
}
