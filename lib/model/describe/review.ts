// A scenario for each thing that lint doubts, which shows what the rules do about it today.
import type { LintCheck, Finding } from '../finding';
import { withKeyword, wrapped, type Feature, type Scenario } from '../gherkin';
import { inWords, uniqueBy } from '../lists';
import { exactly } from '../pattern';
import { WHO, type Action, type Repository } from '../question';
import { stepName } from '../sets-members';
import { asSentences } from './claims';
import { deedWords, READ, START_PUSH, type Deed } from './phrases';
import type { Policy, Study } from './policies';
import { answersTo, ask, deedsIn, rightsFrom, type Answer } from './rights';
import { patternWords, quotedName, refWord } from './set-words';

const ABOUT =
  'Each scenario shows what the rules do today about something that gitano-acl lint doubts. If that is what you meant, delete the scenario or its tag. If not, write what you meant, and mend the rules until it passes.';
const MOST = 20;
const PATH_RULE = 'VREF/NAME/';

/** The deed that shows a doubt, where the rule that decides is not enough to tell. */
const TO_THE_POINT: Partial<Record<LintCheck, (answer: Answer) => boolean>> = {
  'deny-read': ({ deed }) => deed.name === READ.name,
  'anonymous-write': ({ deed }) => deed === START_PUSH,
  'ref-on-basic': ({ deed }) => deed === START_PUSH,
  'admin-ref': ({ action }) => action.name === 'fast-forward' && action.ref === 'refs/gitano/admin',
  'open-as': ({ deed, verdicts }) =>
    deed.name !== 'act-as' && verdicts.some((one) => one?.allowed && one.way?.as),
  'user-prefix': ({ action: { ref = '', kind } }) =>
    ref.includes(WHO) && !ref.includes(`${WHO}/`) && Boolean(kind),
  'name-without-deny': ({ deed }) => deed.name === 'change-file',
};

export interface Review {
  feature: Feature;
  /** The doubts that have a scenario. */
  shown: Finding[];
}

export async function review(study: Study, doubts: Finding[]): Promise<Review> {
  const [scenarios, shown]: [Scenario[], Finding[]] = [[], []];
  for (const doubt of uniqueBy(doubts, ({ check, cause, message }) => check + (cause ?? message))) {
    if (shown.length === MOST) break;
    const byRule = await aboutRule(study, doubt);
    const { subject, given = [], steps } = byRule ?? (await aboutPerson(study, doubt)) ?? {};
    if (!steps) continue;
    shown.push(doubt);
    scenarios.push({
      title: `${doubt.check.replaceAll('-', ' ')}: ${subject}`,
      tags: ['review'],
      about: wrapped(`Lint says: ${withoutPlaces(doubt.message)}.`),
      steps: [...withKeyword('Given', given), ...withKeyword('Then', steps)],
      isOffered: !byRule,
    });
  }
  const feature = {
    title: 'Rules to look at again',
    tags: ['sandbox'],
    about: wrapped(ABOUT),
    scenarios,
  };
  return { feature, shown };
}

const PLACES = /\S+\.\w+:\d+((?:,| and| or) \S+\.\w+:\d+)*/g;

/** Line numbers would go stale, and a cure that has them makes no sense without. */
function withoutPlaces(message: string): string {
  const [fault = '', ...cure] = message.split('; ');
  const words = fault.replace(PLACES, (_, more) => (more ? 'other lines' : 'another line'));
  return [words, ...(cure.join().search(PLACES) < 0 && words === fault ? cure : [])].join('; ');
}

interface Showing {
  /** The repository or the person. */
  subject: string;
  given?: string[];
  steps: string[];
}

/** It names a person only if the rules do, so it holds whoever joins or leaves a group. */
async function aboutRule(study: Study, doubt: Finding): Promise<Showing | undefined> {
  const { site, casting, namer, freeName } = study;
  const { file, line, check, example = {} } = doubt;
  const [place, isApt] = [`${file}:${line}`, TO_THE_POINT[check]];
  const isThere = ({ kind, deciding }: Policy): boolean =>
    kind.variants[0].name === example.repository || deciding.includes(place);
  const known = study.policies.filter(({ rights }) => rights.length > 0);
  const policies = example.repository
    ? known.filter(({ kind }) => kind.variants.some(({ name }) => name === example.repository))
    : known.filter((policy) => isApt ?? isThere(policy));

  for (const { kind } of policies
    .toSorted((a, b) => Number(isThere(b)) - Number(isThere(a)))
    .slice(0, MOST)) {
    const cast = casting.for(kind.variants);
    const chosen = example.ref ? actionOn(example.ref) : undefined;
    const answers = chosen
      ? await answersTo(site, cast, [{ deed: chosen.deed, actions: [chosen.action] }])
      : await ask(site, cast, deedsIn(site, kind.variants, freeName));
    const apt = answers.filter((one) => isApt?.(one) ?? true);
    const answer =
      apt.findLast(
        ({ deed, verdicts }) => !deed.door && verdicts.some((one) => one?.decidedBy === place),
      ) ?? (isApt || chosen || example.repository ? apt[0] : undefined);
    const [right] = answer ? rightsFrom(cast, [answer]) : [];
    if (!answer || !right) continue;
    const { objects = right.objects } = chosen ?? {};
    const where = namer.name([kind]).text;
    const isNamed = cast.seats.some(({ person }) => person.name === example.user);
    return {
      subject: isNamed ? `${example.user} in ${where}` : where,
      steps: asSentences({ ...right, objects }, where),
    };
  }
  return undefined;
}

function actionOn(ref: string): { deed: Deed; action: Action; objects?: string } {
  const target = ref.slice(PATH_RULE.length);
  if (!ref.startsWith(PATH_RULE))
    return {
      deed: { name: 'create' },
      action: { name: 'create', ref },
      objects: patternWords(exactly(ref), 'ref', true, refWord).join(),
    };
  const objects = patternWords(exactly(target), 'names', true).join();
  return { deed: { name: 'change-file' }, action: { name: 'change-file', target }, objects };
}

const can = (allowed?: boolean): string => (allowed ? 'can' : "can't");

/** Where they differ from a new member of their groups, or else one thing that they can do. */
async function aboutPerson({ site }: Study, { example }: Finding): Promise<Showing | undefined> {
  const person = site.people.find(({ name }) => name === example?.user);
  if (!person) return undefined;
  const peer = { name: 'newcomer', toCome: 'a peer', groups: [], joined: person.groups };
  const cases = [START_PUSH, READ].flatMap((deed) =>
    site.repositories.map((repository): { repository: Repository; action: Deed } => ({
      repository,
      action: deed,
    })),
  );
  const [own, usual] = await Promise.all(
    [person, peer].map((one) => site.ask(cases.map((rest) => ({ ...rest, person: one })))),
  );
  const index = [
    cases.findIndex((_, at) => own?.[at]?.allowed !== usual?.[at]?.allowed),
    cases.findIndex((_, at) => own?.[at]?.allowed),
  ].find((at) => at >= 0);
  const { repository, action } = cases[index ?? -1] ?? {};
  if (!repository || !action) return undefined;
  const deed = deedWords([action], '', quotedName(repository.name));
  const who = quotedName(stepName(person));
  const groups = inWords(person.groups.map((group) => `@${group}`));
  return {
    subject: who,
    given: [`${who} is still a user, in ${groups ? `just ${groups}` : 'no group'}`],
    steps: [`${who} ${can(own?.[index ?? 0]?.allowed)} ${deed}`],
  };
}
