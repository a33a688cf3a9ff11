// Turns a model into a request that could really be made.
import { isListKey, REF_OPERATIONS, repositoryFacts } from '../vocabulary';
import { PatternError } from '../lace/lua-pattern-syntax';
import { EXPANSION, type Facts } from '../lace/match';
import { samplesOf } from '../lace/samples';
import type { Match } from '../lace/syntax';
import { isUnknown } from './formula';
import type { Model } from './search';
import { tryMatch, type Situation } from './situation';

const FIRST = ['user', 'repository'];

/** A good guess only. The caller must try it on the rules. */
export function requestFor(model: Model, situation: Situation): Facts {
  const facts: Record<string, Facts[string]> = { user: 'someone', repository: 'project' };
  if (REF_OPERATIONS.includes(situation.facts.operation)) facts.ref = 'refs/heads/topic';
  Object.assign(facts, situation.facts);
  const fill = (value: string): string =>
    value.replace(EXPANSION, (_, key: string) =>
      String(
        (facts[key] ??= repositoryFacts(String(facts.repository))[key] ?? key.split('/').at(-1)),
      ),
    );
  const keys = new Set([
    ...FIRST,
    ...model.flatMap(({ match }) => (isUnknown(match) ? [] : match.key)),
  ]);
  for (const key of [...keys].filter((one) => !Object.hasOwn(situation.facts, one))) {
    const literals = model.filter(({ match }) => match.key === key);
    const candidatesFor = ({ match }: Model[number]): string[] => {
      if (match.inverted) return ['other'];
      return samples({ ...match, value: fill(match.value) })
        .flatMap((text) => [text, `${text}x`, `${text}/x`, `x${text}`, `refs/heads/${text}`])
        .sort((a, b) => +a.endsWith('/') - +b.endsWith('/'));
    };
    const fits = (value: Facts[string], some: Model): boolean =>
      some.every(
        (literal) => tryMatch(literal.match, { ...facts, [key]: value }) === literal.value,
      );
    const [wanted, unwanted] = [
      literals.filter(({ value }) => value),
      literals.filter(({ value }) => !value),
    ];
    if (isListKey(key)) {
      facts[key] = wanted.flatMap(
        (literal) =>
          candidatesFor(literal).find((item) => fits([item], [literal, ...unwanted])) ?? [],
      );
    } else {
      const candidates = [
        facts[key] ?? '',
        ...wanted.flatMap(candidatesFor),
        key === 'ref' ? 'refs/other/x' : 'other',
      ];
      facts[key] = candidates.find((value) => fits(value, literals)) ?? facts[key];
    }
  }
  return { group: [], ...facts };
}

function samples(match: Match): string[] {
  try {
    return samplesOf(match, {});
  } catch (error) {
    if (error instanceof PatternError) return [];
    throw error;
  }
}
