// Where anyone may act in another's name, that hides what the other rules give. This feature shows it.
import { withKeyword, wrapped, type Feature, type Scenario } from '../gherkin';

const ABOUT =
  'The rules let anyone use "as" to borrow the rights of another user, and the other features count that. This is what would differ if only administrators could.';

/** `open` describes the site as it is, and `shut` the site with `rules` put first. */
export function withoutAs(rules: string, open: Feature[], shut: Feature[]): Feature {
  const keyOf = ({ steps }: Scenario): string => JSON.stringify(steps);
  const known = new Set(open.flatMap(({ scenarios }) => scenarios.map(keyOf)));
  const others = shut.flatMap(({ scenarios }) => scenarios).filter((one) => !known.has(keyOf(one)));
  const background = {
    title: 'only administrators may use "as"',
    isBackground: true,
    steps: withKeyword('Given', [
      { line: "admin puts these rules ahead of the site's:", docString: rules },
    ]),
  };
  return {
    title: 'What people can do in their own name',
    tags: ['sandbox'],
    about: wrapped(ABOUT),
    scenarios: others.length > 0 ? [background, ...others] : [],
  };
}
