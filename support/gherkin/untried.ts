// Finds the parts of a feature that Cucumber would pass over in silence.
import type { Background, Examples, Feature, Rule, Scenario } from '@cucumber/messages';
import { lostStep } from './lost-steps';

export interface Problem {
  line: number;
  problem: string;
}

type Part = Feature | Rule | Background | Scenario | Examples;

/** `source` is the file, by lines. */
export function untriedIn(part: Part, source: string[]): Problem[] {
  const inside: Part[] =
    'children' in part
      ? part.children.flatMap(
          (child) =>
            child.background ?? child.scenario ?? ('rule' in child ? child.rule : undefined) ?? [],
        )
      : 'examples' in part
        ? [...part.examples]
        : [];
  return [
    ...inProse(part, source),
    ...unused(part),
    ...inside.flatMap((one) => untriedIn(one, source)),
  ];
}

function inProse(part: Part, source: string[]): Problem[] {
  const lines = part.description.split(/\r?\n/);
  const lost = lostStep(lines, 'steps' in part);
  if (!lost) return [];
  // A description has no place of its own, and lacks the comments that lay within it.
  let { line } = part.location;
  for (const text of lines.slice(0, lost.index + 1).filter((one) => one.trim()))
    line = source.findIndex((one, index) => index >= line && one.trim() === text.trim()) + 1;
  return [{ line, problem: lost.problem }];
}

function unused(part: Part): Problem[] {
  const at = ({ location }: Pick<Part, 'location'>, problem: string): Problem[] => [
    { line: location.line, problem },
  ];
  if ('children' in part) {
    const { background } = part.children[0] ?? {};
    return background && part.children.length === 1
      ? at(
          background,
          'No scenario follows this background, so its steps would never be tried. Add one.',
        )
      : [];
  }
  if (!('examples' in part)) return [];
  if (part.steps.length === 0)
    return at(
      part,
      `"${part.name}" has no steps, so it would pass unseen. Begin each with Given, When, Then or And, spelt just so.`,
    );
  if (part.examples.length === 0 && /outline|template/i.test(part.keyword))
    return at(
      part,
      'This outline has no examples. Add "Examples:" and a table, or make it a "Scenario:".',
    );

  const steps = part.steps.flatMap(({ text, docString, dataTable }) => [
    text,
    docString?.content ?? '',
    ...(dataTable?.rows.flatMap(({ cells }) => cells.map(({ value }) => value)) ?? []),
  ]);
  const isInSteps = (name: string): boolean => steps.some((text) => text.includes(`<${name}>`));
  return part.examples.flatMap((examples) => {
    const { tableHeader, tableBody } = examples;
    if (!tableHeader || tableBody.length === 0)
      return at(
        examples,
        'These examples have no rows, so they would try nothing. Add a row below the headings.',
      );
    const names = tableHeader.cells.map(({ value }) => value);
    // A column may do no more than give each row its title.
    const isUsed = (name: string): boolean =>
      isInSteps(name) || (part.name.includes(`<${name}>`) && names.some(isInSteps));
    return names.flatMap((name, index) => {
      if (names.indexOf(name) < index)
        return at(
          tableHeader,
          `The second column "${name}" would be ignored. Rename it, or remove it.`,
        );
      return isUsed(name)
        ? []
        : at(
            tableHeader,
            `No step uses the column "${name}", so it would be ignored. Write <${name}> in a step, or remove the column.`,
          );
    });
  });
}
