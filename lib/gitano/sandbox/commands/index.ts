import { LaceError } from '../../lace/error';
import { splitCommand } from '../command-line';
import { failed, Failure, invalid, Request, unknownCommand } from '../request';
import type { Command } from './command';
import { configCommands } from './config';
import { graveyardCommands } from './graveyard';
import { groupCommands } from './groups';
import { repositoryCommands } from './repositories';
import { selfCommands } from './self';
import { transportCommands } from './transport';
import { userCommands } from './users';

const LONGEST_INPUT = 64 * 1024;

const COMMANDS: Command[] = [
  {
    usage: 'as <user> <command...>',
    summary: 'Become someone else',
    adminOnly: true,
    streams: true,
    run({ site, caller, streams }, user, ...words) {
      if (caller.actual) throw invalid("Cannot use 'as' to run 'as'");
      return dispatch(
        new Request(site, { user, source: caller.source, actual: caller }, streams),
        words,
      );
    },
  },
  { usage: 'help [command]', summary: 'Ask for help', run: help },
  ...selfCommands,
  ...repositoryCommands,
  ...configCommands,
  ...graveyardCommands,
  ...userCommands,
  ...groupCommands,
  ...transportCommands,
];

/** Runs what an ssh client asked for, and gives its exit status. */
export async function runCommand(request: Request, line: string): Promise<number> {
  try {
    return await dispatch(request, splitCommand(line));
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof Failure) request.log(message);
    else request.log(failed(error instanceof LaceError ? error.problem : message).message);
    return 1;
  }
}

async function dispatch(request: Request, words: string[]): Promise<number> {
  const [name] = words;
  if (name === undefined) throw new Failure('FATAL: No command provided, cannot continue');
  const family = COMMANDS.filter((command) => nameOf(command) === name);
  if (family.length === 0) throw unknownCommand(name);
  for (const command of family) {
    // A bare `user`, `group` or `sshkey` lists.
    const args = argumentsFor(
      command,
      words.length === 1 && family.length > 1 ? [name, 'list'] : words,
    );
    if (!args) continue;
    if (command.readsLine) args.unshift(await firstLine(request));
    const run = (): ReturnType<Command['run']> => command.run(request, ...args);
    return (await (command.streams ? run() : request.site.exclusively(run))) ?? 0;
  }
  throw invalid(`usage: ${family.map(({ usage }) => usage).join(' | ')}`);
}

function argumentsFor({ usage }: Command, words: string[]): string[] | undefined {
  const parts = usage.split(' ');
  const isArgument = (index: number): boolean => /^[<[]/.test(parts[index] ?? '<');
  const fits =
    words.length >= parts.filter((part) => !part.startsWith('[')).length &&
    (words.length <= parts.length || usage.includes('...')) &&
    words.every((word, index) => isArgument(index) || word === parts[index]);
  return fits ? words.filter((_, index) => isArgument(index)) : undefined;
}

async function firstLine({ streams }: Request): Promise<string> {
  let text = '';
  for await (const chunk of streams.stdin.iterator({ destroyOnReturn: false })) {
    text += String(chunk);
    if (text.includes('\n') || text.length > LONGEST_INPUT) break;
  }
  return text.split('\n')[0]?.trim() ?? '';
}

function help(request: Request, topic = ''): void {
  const family = COMMANDS.filter((command) => nameOf(command) === topic);
  if (family.length > 0)
    return request.log(family.map(({ usage, summary }) => `${usage}\n    ${summary}`).join('\n'));
  if (!['', 'all', 'admin'].includes(topic)) throw unknownCommand(topic);
  const listed = new Set<string>();
  for (const command of COMMANDS) {
    const name = nameOf(command);
    if (listed.has(name) || (topic !== 'all' && (topic === 'admin') !== Boolean(command.adminOnly)))
      continue;
    listed.add(name);
    const takesRepo = command.usage.startsWith(`${name} <repo>`) ? ' (Takes a repo)' : '';
    request.log(
      `${name.padStart(18)} ${command.adminOnly ? '--A-' : '----'} ${command.summary}${takesRepo}`,
    );
  }
}

function nameOf({ usage }: Command): string {
  return usage.split(' ')[0] ?? '';
}
