import { createHash } from 'node:crypto';
import type { Caller as Identity, Details } from '../facts';
import { LaceError } from '../lace/error';
import type { Streams } from '../../sandbox/programs';
import type { Changes } from '../../sandbox/site-copy';
import type { Asked, SiteState } from './state';

export interface Caller {
  user: string;
  source: 'ssh' | 'http';
  keytag?: string;
  /** Under `as`, who is really calling. */
  actual?: Caller;
}

/** Ends a command with exit status 1 and these log lines. */
export class Failure extends Error {
  constructor(...lines: string[]) {
    super(lines.join('\n'));
  }
}

/** The rules refused. */
export class Denial extends Failure {}

/** A user, a group or a repository is not there. */
export class Missing extends Failure {}

const NOT_AUTHORISED = 'FATAL: Not authorised';
export const invalid = (cause: string): Failure =>
  new Failure(`ERROR: ${cause}`, 'CRIT: Validation of command line failed', NOT_AUTHORISED);
export const unknownCommand = (word: string): Failure =>
  new Failure(`CRIT: Unknown command: ${word}`, NOT_AUTHORISED);
export const brokenRules = (error: LaceError): Failure =>
  new Failure(`CRIT: ${error.message}`, 'CRIT: Ruleset did not complete cleanly', NOT_AUTHORISED);
export const failed = (cause: string, Kind = Failure): Failure =>
  new Kind(`ERROR: ${cause}`, 'CRIT: Error running command');

/** One command by one caller: what it may ask of the rules, and how it answers. */
export class Request {
  constructor(
    readonly site: SiteState,
    readonly caller: Caller,
    readonly streams: Streams,
  ) {}

  asking(operation: string, details?: Details): Asked {
    const identify = ({ actual, ...caller }: Caller): Identity => ({
      ...caller,
      groups: this.site.accounts.groupsOf(caller.user),
      actual: actual && identify(actual),
    });
    return { operation, caller: identify(this.caller), ...details };
  }

  /** Throws Failure unless the rules allow it. */
  authorise(operation: string, repository = this.site.admin.name, details?: Details): void {
    const { answer } = this.site.ask(repository, this.asking(operation, details));
    if (answer instanceof LaceError) throw brokenRules(answer);
    if (answer.effect === 'deny') {
      throw new Denial(
        `CRIT: ${answer.reason}`,
        'CRIT: Ruleset denied action. Sorry.',
        NOT_AUTHORISED,
      );
    }
    // Only now, so that a caller without the right cannot learn who exists.
    const { user, source } = this.caller;
    if (source === 'ssh' && !this.site.accounts.users.has(user))
      throw failed(`User ${user} does not exist`);
  }

  /** The two-step confirmation. False means that the token was printed, and nothing is to be done. */
  confirmed(given: string | undefined, state: string | number = this.site.revision): boolean {
    const token = createHash('sha1').update(`${this.site.root} ${state}`).digest('hex');
    if (given === token || given === '--force') return true;
    if (given !== undefined) throw failed('Confirmation token does not match');
    this.log('To go ahead, run the command again with this token at its end:');
    this.log(`    ${token}`);
    return false;
  }

  async commit(summary: string, changes: Changes): Promise<void> {
    await this.site.change(summary, changes);
    this.log(`Committed: ${summary}`);
  }

  print(line: string): void {
    this.streams.stdout.write(`${line}\n`);
  }

  log(text: string): void {
    this.streams.stderr.write(this.prefixed(text));
  }

  prefixed(text: string): string {
    return text
      .split('\n')
      .map((line) => `[${this.site.logPrefix}] ${line}\n`)
      .join('');
  }
}
