// Standard output: a line for each feature, progress on a terminal, and then what was found.

import type { WriteStream } from 'node:tty';
import { styleText } from 'node:util';
import type { Envelope, Pickle } from '@cucumber/messages';
import { cached, count, unique } from '../../lib/model/lists';
import { occasionally, progressWords } from '../../lib/system/status';
import { failedSteps, failuresOf, faultsOf, type FailedStep, type Failure } from './failures';
import type { Recording } from './recording';
import { REPORTS } from './red-reports';
import { hasFailed, scenariosIn, type Results, type Scenario } from './results';
import { where } from './site';
import { printable } from './text';
import { caveats, gapsIn, tally, toneOf, verdictOn, type Tone } from './verdict';

const TONES = {
  proved: ['✓', 'green'],
  failed: ['✗', 'red'],
  review: ['?', 'yellow'],
  untried: ['-', 'yellow'],
} as const;
/** From worst to best, as Cucumber counts them. */
const STATUSES = ['failed', 'ambiguous', 'undefined', 'pending', 'skipped', 'passed'];
const UNDEFINED =
  '"npx gitano-acl steps" lists the steps, and "--format snippets" begins a new one.';
/** With more, what each covered is left to the reports. */
const MOST_CLAIMS = 20;
const ERASE_LINE = '\r\x1b[K';

export class Terminal {
  /** There is none when `--format` gives standard output to another formatter. */
  static current: Terminal | undefined;
  /** Whether the plugin, which feeds it, is loaded. */
  static isFed = false;
  private readonly done = new Map<Pickle, Scenario>();
  /** By file, the scenarios that are to be run. */
  private readonly files = new Map<string, Pickle[]>();
  private readonly status = occasionally();
  private failed = 0;
  private began = performance.now();

  constructor(private readonly stream: WriteStream) {}

  follow(recording: Recording, { testRunStarted, testCaseFinished }: Envelope): void {
    if (testRunStarted) this.began = performance.now();
    const pickle =
      testCaseFinished?.willBeRetried === false && recording.query.findPickleBy(testCaseFinished);
    if (pickle) this.finish(recording, pickle);
    if (pickle || testRunStarted) this.showProgress(recording.selected.size);
  }

  close(results: Results): void {
    const failures = failuresOf(results).map((one, index) => `${index + 1}) ${describe(one)}`);
    const scenarios = scenariosIn(results.features).filter(({ state }) => state !== 'unselected');
    const steps = scenarios.flatMap((scenario) => scenario.steps);
    const worst = scenarios.map((one) =>
      STATUSES.find((status) => one.steps.some((step) => step.status === status)),
    );
    const { tone, headline } = verdictOn(results);
    const seconds = (performance.now() - this.began) / 1000;
    const areClaimsFew = steps.flatMap(({ proofs = [] }) => proofs).length <= MOST_CLAIMS;
    const logged = steps
      .filter(({ proofs }) => areClaimsFew || !proofs)
      .flatMap(({ text, notes = [] }) => notes.map((note) => `${text.replace(/:$/, '')}: ${note}`));
    const blocks = [
      ...(failures.length > 0 ? ['Failures:', ...failures] : []),
      ...(worst.includes('undefined') ? [UNDEFINED] : []),
      ...results.problems,
      ...(logged.length > 0 ? [logged.join('\n')] : []),
    ];
    this.print(
      '',
      ...blocks.map((block) => `${printable(block)}\n`),
      this.marked(tone, `${headline}: ${tally(scenariosIn(results.features))}, on ${where()}.`),
      ...closingNotes(results),
      '',
      counted('scenario', worst),
      counted(
        'step',
        steps.filter(({ origin }) => origin !== 'hook').map(({ status }) => status),
      ),
      `${Math.floor(seconds / 60)}m${(seconds % 60).toFixed(3).padStart(6, '0')}s`,
    );
  }

  /** A feature gets its line when its last scenario has ended. */
  private finish(recording: Recording, pickle: Pickle): void {
    const scenario = recording.scenario(pickle);
    this.done.set(pickle, scenario);
    if (hasFailed(scenario)) this.failed++;
    const all = cached(this.files, pickle.uri, () =>
      [...recording.selected].filter(({ uri }) => uri === pickle.uri),
    );
    if (all.findLast((one) => !this.done.has(one))) return;
    const scenarios = all.flatMap((one) => this.done.get(one) ?? []);
    const title = recording.query.findLineageBy(pickle)?.feature?.name;
    this.print(this.marked(toneOf(scenarios), `${title} (${pickle.uri}): ${tally(scenarios)}`));
  }

  private get isRedrawn(): boolean {
    return this.stream.isTTY && process.env.TERM !== 'dumb';
  }

  private showProgress(total: number): void {
    const { size } = this.done;
    const { failed } = this;
    const line = progressWords(
      this.began,
      size,
      total,
      `scenarios${failed > 0 ? `, ${failed} failed` : ''}`,
    );
    if (!this.isRedrawn) return this.status(line);
    this.stream.write(`${ERASE_LINE}${line.slice(0, (this.stream.columns || 80) - 1)}\r`);
  }

  private marked(tone: Tone, text: string): string {
    const [mark, colour] = TONES[tone];
    return `${this.stream.isTTY && this.stream.hasColors() ? styleText(colour, mark) : mark} ${printable(text)}`;
  }

  private print(...lines: string[]): void {
    this.stream.write(`${this.isRedrawn ? ERASE_LINE : ''}${lines.join('\n')}\n`);
  }
}

export function closingNotes(results: Results): string[] {
  const gaps = gapsIn(results).flatMap(({ words, places, isNamed }) => [
    words,
    ...(isNamed ? places.map(({ uri, line, title }) => `  ${uri}:${line} ${title}`) : []),
  ]);
  return [...gaps, ...caveats(results), `The policy page is ${REPORTS.page}.`].map(printable);
}

/** Cucumber's own formatters leave out the hints. */
export const undefinedSteps = (results: Results): string[] =>
  unique(
    failedSteps(results)
      .filter(({ step }) => step.status === 'undefined')
      .map(({ feature, step }) => printable(`${feature.uri}:${step.line}: ${step.error?.message}`)),
  );

/** The claim, below it the server's words and the rule, and then the other claims that it breaks. */
function describe([first, ...rest]: Failure): string {
  const { feature, scenario, step } = first;
  const claim = ({ feature: { uri }, step: { keyword, text, line } }: FailedStep): string =>
    `${keyword} ${text}  # ${uri}:${line}`.trim();
  const lines = [
    claim(first),
    `${step.error?.type}: ${step.error?.message}`.replace(/^/gm, '  '),
    ...(rest.length > 0 ? [`The same leak breaks ${count(rest.length, 'more claim')}:`] : []),
    ...rest.flatMap((one) => [`  ${claim(one)}`, `    ${faultsOf(one.step)[0]?.words}`]),
  ];
  return `${scenario.name}  # ${feature.uri}:${scenario.line}\n${lines.join('\n').replace(/^/gm, '   ')}`;
}

/** As Cucumber words it, for the scripts that read it. */
function counted(noun: string, statuses: (string | undefined)[]): string {
  const parts = STATUSES.flatMap((status) => {
    const size = statuses.filter((one) => one === status).length;
    return size > 0 ? `${size} ${status}` : [];
  });
  return `${statuses.length} ${noun}${statuses.length === 1 ? '' : 's'} (${parts.join(', ')})`;
}
