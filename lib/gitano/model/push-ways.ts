// What one ref of a push can hold: each kind of object, with each set of changed files.
import { CannotBeWorkedOut } from '../../model/pattern';
import { isMove, PLAIN_COMMIT, type Shape, type Way } from '../../model/question';
import { involves, VARIABLES } from '../variables';
import { fileWays, type Push } from './file-ways';
import { adding, type Inquiry } from './inquiry';
import { OBJECT_KEYS } from './requests';
import type { Open } from './ruleset';

export function* pushWays(inquiry: Inquiry, way: Way, push: Push): Generator<Way> {
  const { rules } = inquiry.checks(way).at(-1) ?? {};
  const isLookedInto = rules?.looksAt(OBJECT_KEYS) || rules?.looksAt(VARIABLES.path.keys);
  const open = isLookedInto ? inquiry.open(way) : { matches: [], helpful: [] };
  for (const object of objectWays(inquiry, way, push, open))
    yield* fileWays(inquiry, object, push, open.matches.length > 0);
}

const OBJECTS: [string, Shape][] = [
  ['a signed commit', { signed: true }],
  ['an annotated tag', { annotated: true }],
  ['a signed tag', { signed: true, annotated: true }],
  ...(['tree', 'blob'] as const).flatMap((type): [string, Shape][] => [
    [`a ${type}`, { type }],
    [`a tag of a ${type}`, { type, annotated: true }],
    [`a signed tag of a ${type}`, { type, annotated: true, signed: true }],
  ]),
];

function objectWays(
  inquiry: Inquiry,
  way: Way,
  { move, ref, needs }: Push,
  open: Pick<Open, 'matches' | 'helpful'>,
): Way[] {
  const { name, value } = inquiry.question.action;
  if (isMove(name) && value === PLAIN_COMMIT) return [{ ...way, to: {} }];
  const named = open.helpful.find(
    ({ key, value }) => /^(old|new).*sha$/.test(key) && /[1-9a-f]{3}|\$\{/.test(value),
  );
  if (named) {
    const { file, line } = named.words.key;
    throw new CannotBeWorkedOut(`${file}:${line} lets a push through by the id of its object`);
  }
  // A branch can hold only a commit, and only commits have ancestors.
  const isCommitOnly = ref.startsWith('refs/heads/') || needs;
  const objects = OBJECTS.filter(([, { type, annotated }]) =>
    isCommitOnly ? !type && !annotated : !type || move !== 'fast-forward',
  );
  const news = [['', {}] as [string, Shape], ...(move === 'delete' ? [] : objects)].map(
    ([words, to]) => adding(way, { words: words && `as ${words}`, to }),
  );
  const matches = open.matches.filter((match) => involves(match, OBJECT_KEYS));
  const olds = (move === 'create' || matches.length === 0 ? [] : objects).flatMap(([words, from]) =>
    news.map((one) => adding(one, { words: `where it held ${words}`, from })),
  );
  const ways = inquiry.distinct([...news, ...olds], matches);
  // Half of all tags are annotated, so that is tried whatever the rules look at.
  const annotated = ref.startsWith('refs/tags/') && news.find(({ to }) => to?.annotated);
  return annotated && !ways.includes(annotated) ? [...ways, annotated] : ways;
}
