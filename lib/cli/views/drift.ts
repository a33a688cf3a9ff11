// Where a live server differs from a checkout, under a heading for each sort of difference.

import { ruleWords } from '../../model/action-words';
import type { Mismatch } from '../../model/compare-live';
import { groupBy, inWords, unique } from '../../model/lists';
import type { PublicDoor } from '../../model/question';
import { dayOf, type Commit } from '../../system/checkout/history';
import { count } from '../output';
import type { Origin } from '../versions';
import { hanging, markdownList, markdownText, wrap } from './formats';

export interface Drift {
  origin: Origin;
  server: string;
  notPushed: Commit[];
  notPulled: Commit[];
  mismatches: Mismatch[];
  onlyInCheckout: string[];
  /** What to do about those. */
  cure?: string;
  onlyOnServer: string[];
  notAsked: string[];
}

const RIGHTS = { read: 'read', write: 'push to' };
const DOORS: Record<PublicDoor, string> = { git: 'git://', http: 'HTTP', cgit: 'cgit' };

function mismatchLines(mismatches: Mismatch[]): string[] {
  const whoOf = ({ person, door }: Mismatch): string =>
    door ? `the public, by ${DOORS[door]},` : person.name;
  const each = groupBy(mismatches, (one) =>
    [whoOf(one), one.expected.allowed, one.repository.name].join(),
  ).map((same) => ({
    ...same[0],
    what: `${same[0].expected.allowed ? 'cannot' : 'can'} ${inWords(
      same.map(({ right }) => RIGHTS[right]),
      same[0].expected.allowed ? 'or' : 'and',
    )}`,
    rules: same.map(({ expected }) => ruleWords(expected)),
  }));
  const byPerson = groupBy(each, (one) => whoOf(one) + one.what).map((same) => ({
    ...same[0],
    where: same.map(({ repository }) => repository.name).join(', '),
    rules: same.flatMap(({ rules }) => rules),
  }));
  return groupBy(byPerson, ({ what, where, door }) => [what, where, door].join())
    .map((same) => {
      const [{ what, where, expected }] = same;
      const rules = unique(same.flatMap((one) => one.rules)).join('; ');
      return `${expected.allowed ? '-' : '+'} ${same.map(whoOf).join(', ')} ${what} ${where}. The checkout decides by ${rules}`;
    })
    .sort((a, b) => Number(a.startsWith('-')) - Number(b.startsWith('-')));
}

function differencesOf(drift: Drift): [heading: string, items: string[]][] {
  const { notPushed, notPulled, mismatches, onlyInCheckout, onlyOnServer, cure = '' } = drift;
  const commit = (one: Commit): string =>
    `${dayOf(one)} ${one.id.slice(0, 12)} ${one.author}: ${one.subject}`;
  const sections: [string, string[]][] = [
    ['Commits that are not pushed', notPushed.map(commit)],
    ['Commits that are not pulled', notPulled.map(commit)],
    [
      'People whom the server treats otherwise',
      mismatchLines(mismatches.filter(({ door }) => !door)),
    ],
    ['Public doors that differ', mismatchLines(mismatches.filter(({ door }) => door))],
    ['Repositories that only the server has', onlyOnServer],
    [`Repositories that only the checkout has, or that are shut to all. ${cure}`, onlyInCheckout],
  ];
  return sections.filter(([, items]) => items.length > 0);
}

export const isDifferent = (drift: Drift): boolean => differencesOf(drift).length > 0;

const headingOf = ({ origin, server }: Drift): string => `From ${origin.words} to ${server}.`;

function totalOf(drift: Drift): string {
  const { length } = differencesOf(drift).flatMap(([, items]) => items);
  return length > 0
    ? `Total: ${count(length, 'difference')}.`
    : 'No difference was found in what the server could be asked.';
}

const sectionsOf = (drift: Drift): [string, string[]][] => [
  ...differencesOf(drift),
  ['Not compared', drift.notAsked],
];

export const driftAsText = (drift: Drift, width: number): string =>
  [
    wrap(headingOf(drift), width),
    ...sectionsOf(drift).map(([heading, items]) => [
      ...wrap(heading, width),
      ...items.flatMap((item) =>
        hanging('  ', item, width - 2).map((line, at) => (at ? `  ${line}` : line)),
      ),
    ]),
    [totalOf(drift)],
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');

export const driftAsMarkdown = (drift: Drift): string =>
  [
    '### Where the server differs from the checkout',
    markdownText(headingOf(drift)),
    `**${totalOf(drift)}**`,
    ...sectionsOf(drift).flatMap(([heading, items]) => [
      `**${markdownText(heading.trim())}**`,
      markdownList(items).replace(/^- ([+-])/gm, '- \\$1'),
    ]),
  ].join('\n\n');

export function driftAsJson({ mismatches, ...rest }: Drift): string {
  const entries = (gains: boolean): object[] =>
    mismatches
      .filter(({ expected }) => expected.allowed !== gains)
      .map(({ person, door, repository, right, expected }) => ({
        user: person.name,
        door,
        repository: repository.name,
        action: right === 'read' ? 'read' : 'start-push',
        previously: expected.decidedBy,
      }));
  return JSON.stringify(
    { gained: entries(true), lost: entries(false), ...rest, cure: undefined },
    undefined,
    2,
  );
}
