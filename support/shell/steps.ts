// Gives Cucumber a yarn suite's own steps. `gitano-acl from-yarn --steps` writes the call.
import { After, BeforeStep, defineStep, type ITestStepHookParameter } from '@cucumber/cucumber';
import { Broken, quoting, Unchecked, WrongVerdict } from '../errors';
import { aclWorld } from '../gherkin/own-world';
import { skipIfUnchecked } from '../gherkin/skipping';
import { Session } from '../tasks/session';
import type { AclWorld } from '../world';
import {
  callsFor,
  expressionFor,
  IN_SHELL,
  KEYWORDS,
  MARKS,
  type Call,
  type Implementation,
  type Keyword,
} from './implementations';
import { runScript, type ShellOptions } from './script';

export interface ShellStepOptions extends ShellOptions {
  /** Steps that a pattern matches, but that are left to another definition. */
  except?: string[];
  /** An ASSUMING that does not hold fails its scenario. */
  requireAssumptions?: boolean;
}

interface Step {
  text: string;
  /** Gherkin's word for what the keyword, or the one before an `And`, means. */
  type?: string;
}

const BY_TYPE: Record<string, Keyword> = { Context: 'GIVEN', Action: 'WHEN', Outcome: 'THEN' };
const SHOWN_LINES = 30;

export function shellSteps(options: ShellStepOptions, all: Implementation[]): void {
  if (all.length === 0) return;

  async function run(world: AclWorld, step: Step): Promise<void> {
    const [call, ...others] = callsOf(all, step);
    if (!call || others.length > 0) {
      throw new Broken(
        `${call ? 'More than one' : 'No'} IMPLEMENTS for this step's keyword matches "${step.text}". As in yarn, GIVEN, WHEN and THEN each have their own.`,
      );
    }
    const [keyword] = call.implementation;
    if (keyword === 'GIVEN' || keyword === 'WHEN') world.changeScene();
    // An interrupt cancels the scenario's session, and must not cut a FINALLY short.
    const session = keyword === 'FINALLY' ? new Session(world.session.seconds) : world.session;
    const { status, stdout, stderr } = await runScript(world, session, call, options);
    if (status === 0) return;
    if (keyword === 'ASSUMING' || keyword === 'FINALLY') world.memory.shellSteps.length = 0;
    if (keyword === 'ASSUMING' && !options.requireAssumptions)
      throw new Unchecked(`"${step.text}" does not hold`);
    const ending = status === undefined ? 'was killed' : `failed with exit status ${status}`;
    const tail = (text: string): string => text.split('\n').slice(-SHOWN_LINES).join('\n');
    throw new (keyword === 'THEN' ? WrongVerdict : Broken)(
      quoting(`The shell step "${step.text}" ${ending}:`, tail(stdout), tail(stderr)),
    );
  }

  BeforeStep(function (this: object, scenario) {
    const { steps } = scenario.pickle;
    const left = steps.slice(steps.indexOf(scenario.pickleStep));
    aclWorld(this).memory.shellSteps = left.map((step) => asWritten(step, scenario));
  });

  // Cucumber wants a parameter for the expression's one group.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  defineStep(expressionFor(all, options.except ?? []), function (this: object, _: string) {
    const world = aclWorld(this);
    return skipIfUnchecked(world, () => run(world, world.memory.shellSteps.shift() as Step));
  });

  // Defined after the package's hooks, it runs before them: $DATADIR and the server are still there.
  After({ name: 'FINALLY', timeout: -1 }, async function (this: object) {
    const world = aclWorld(this);
    const due = world.memory.shellSteps.filter(
      (step) => callsOf(all, step)[0]?.implementation[0] === 'FINALLY',
    );
    for (const step of due) await run(world, step);
  });
}

function callsOf(all: Implementation[], { text, type = '' }: Step): Call[] {
  const marked = KEYWORDS.flatMap((keyword) => {
    const mark = MARKS[keyword];
    return mark && text.startsWith(mark) ? callsFor(all, keyword, text.slice(mark.length)) : [];
  });
  if (marked.length > 0) return marked;
  const keywords = BY_TYPE[type] ? [BY_TYPE[type]] : Object.values(BY_TYPE);
  const plain = text.startsWith(IN_SHELL) ? text.slice(IN_SHELL.length) : text;
  return keywords.flatMap((keyword) => callsFor(all, keyword, plain));
}

/** The package straightens curly quotes in steps, but a shell step gets the text that was typed. */
function asWritten(
  { text, type, astNodeIds: [id, outlineRow] }: ITestStepHookParameter['pickleStep'],
  { gherkinDocument }: ITestStepHookParameter,
): Step {
  const written = (gherkinDocument.feature?.children ?? [])
    .flatMap((child) => child.rule?.children ?? child)
    .flatMap(({ scenario, background }) => (scenario ?? background)?.steps ?? [])
    .find((step) => step.id === id);
  return { text: written && !outlineRow ? written.text : text, type };
}
