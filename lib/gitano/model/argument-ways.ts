// The arguments that an action leaves open: each kind of target, key, value, member and new name.
import { fillIn, type Way } from '../../model/question';
import { kindsOf, VARIABLES, type Variable } from '../variables';
import { LIST_ENDINGS, OWNER } from '../vocabulary';
import { adding, expand, type Inquiry } from './inquiry';
import { commandOf } from './verbs';

/** A key that ends in `.*` names the same setting, as a list. */
const KEY_OR_LIST: Variable = {
  keys: VARIABLES.setting.keys,
  names: {
    ...VARIABLES.setting.names,
    is: VARIABLES.setting.names.is.replace(/\$$/, '(\\.\\*)?$'),
  },
};
const HEAD: Variable = { keys: VARIABLES.value.keys, names: VARIABLES.ref.names };

export function argumentWays(inquiry: Inquiry, way: Way): Iterable<Way> {
  const { site, question } = inquiry;
  const { name, target, value } = question.action;
  const { subject, value: meaning, isOnSelf } = commandOf(name);
  if (subject === 'setting') return way.through ? [way] : settingWays(inquiry, way);
  const targets =
    subject && !isOnSelf && target === undefined
      ? choices(
          way,
          site
            .kindsOf(question.person, site.adminRepository, subject)
            .map(({ example }) => example),
          (one) => ({ words: `for ${one}`, target: one }),
        )
      : [way];
  if (!meaning || value !== undefined || way.through) return targets;
  return expand(targets, (one) =>
    meaning === 'destination'
      ? destinationWays(inquiry, one)
      : choices(one, examples(inquiry, one, VARIABLES.member), (member) => ({
          words: `with ${member}`,
          value: member,
        })),
  );
}

/** The first choice is the plainest, and needs no words. */
const choices = (way: Way, names: string[], choose: (name: string) => Way): Way[] =>
  names.map((name, index) => adding(way, { ...choose(name), ...(index === 0 && { words: '' }) }));

const examples = (inquiry: Inquiry, way: Way, variable: Variable): string[] =>
  kindsOf(variable, inquiry.open(way).matches, inquiry.facts(way)).map(({ example }) => example);

function* settingWays(inquiry: Inquiry, way: Way): Generator<Way> {
  const { name, target, value } = inquiry.question.action;
  const keysFor = (blank: Way): string[] => {
    if (target === undefined) return examples(inquiry, blank, KEY_OR_LIST);
    const { matches } = inquiry.open(blank, KEY_OR_LIST.keys);
    const all = ['', ...LIST_ENDINGS].map((ending) => ({ ...way, target: target + ending }));
    return inquiry.distinct(all, matches).map((one) => one.target as string);
  };
  if (name === 'configure') {
    for (const one of choices(way, keysFor(way), (key) => ({
      words: `setting ${key}`,
      target: key,
    }))) {
      const { target: key = '', ...rest } = one;
      const set = (to: string): Way => ({ words: `to "${to}"`, setting: { key, value: to } });
      yield* choices(rest, value === undefined ? valuesFor(inquiry, one, key) : [value], set);
    }
  }
  if (value !== undefined && name === 'configure') return;
  const unset = (key: string): Way => ({ words: `unsetting ${key}`, setting: { key } });
  const keys = keysFor({ ...way, setting: { key: target as string } });
  yield* name === 'unset' ? choices(way, keys, unset) : keys.map((key) => adding(way, unset(key)));
}

/** Gitano itself checks the owner and the head. */
function valuesFor(inquiry: Inquiry, way: Way, key: string): string[] {
  const { site, question } = inquiry;
  if (key !== OWNER) return examples(inquiry, way, key === 'project.head' ? HEAD : VARIABLES.value);
  const users = [question.person, site.administrator, ...site.people];
  const ways = users.map(({ name }) => ({ ...way, value: name }));
  return inquiry.distinct(ways, inquiry.open(way).matches).map(({ value }) => value as string);
}

/** The site's own kinds of name come first, as splitting them for one person is costly. */
function* destinationWays(inquiry: Inquiry, way: Way): Generator<Way> {
  const { site, question } = inquiry;
  const { matches, mayAllow } = inquiry.open(way);
  const to = (value: string): Way => ({ words: `to ${value}`, value });
  const allowed = (mayAllow ? site.namesToCome() : [])
    .map(({ name }) => fillIn(name, way.as ?? question.person.name))
    .filter((name) => name !== question.repository.name && !site.has(name))
    .find((name) => inquiry.verdict({ ...way, value: name }).allowed);
  const names = allowed
    ? [allowed]
    : kindsOf(VARIABLES.repository, matches, inquiry.facts(way)).flatMap(
        (kind) => site.freeName(kind, question.repository.name) ?? [],
      );
  yield* choices(way, names, to);
}
