import type { Ruling } from '../../sandbox/site-copy';
import { expand, groupsOf, readConf, type Files } from '../conf/statements';
import {
  formatSteps,
  formatVerdict,
  verdictOf,
  type AccessCall,
  type AccessResult,
  type RuleLine,
} from '../engine/trace';

/** A question to Gitolite, with all that is needed to put it again. */
export class GitoliteRuling implements Ruling {
  readonly repository: string;
  readonly allowed: boolean;
  readonly isBasicWrite: boolean;
  readonly rule?: RuleLine;
  readonly verdict: string;

  /** `conf` is the site's files as they then stood, with what the scenario had added. */
  constructor(
    readonly user: string,
    readonly question: AccessCall,
    readonly conf: Files,
    readonly answer: AccessResult,
  ) {
    const { repository, perm, ref } = question;
    this.repository = repository;
    this.allowed = answer.allowed;
    // A VREF that lets a push by is also asked only in passing.
    this.isBasicWrite = ref === 'any' ? perm === 'W' : ref.startsWith('VREF/') && answer.allowed;
    this.rule = answer.rule;
    this.verdict =
      formatVerdict(answer) + (user === question.user ? '' : `  (as ${question.user})`);
  }

  trace(): string {
    const { repository, user, perm, ref } = this.question;
    const asked = `gitolite access ${repository} ${user} ${perm} ${ref}`;
    return [this.verdict, asked, formatSteps(this.answer)].join('\n\n').trimEnd();
  }
}

/** Reads a line that perl/Gitolite/Sandbox.pm wrote. */
export function rulingIn(
  line: string,
  places: Map<string, RuleLine>,
  conf: Files,
  who?: string,
): GitoliteRuling {
  const [
    repository = '',
    user = '',
    perm = '',
    ref = '',
    said = '',
    trace = '',
    creator,
    ...roles
  ] = line.split('\t');
  const question = {
    repository,
    user,
    perm,
    ref,
    ...(creator !== undefined && { creator, roles }),
  };
  return new GitoliteRuling(who ?? user, question, conf, verdictOf(ref, said, trace, places));
}

/** Gitolite also lists on the web whatever has a `desc`, an `owner` or a `category`. */
export function describedRuling(repository: string, conf: Files): Ruling {
  const statements = readConf(conf);
  const groups = groupsOf(statements);
  const rule = statements.find(
    (line) =>
      line.kind === 'config' &&
      /gitweb\.|^gitolite-options\.(daemon|gitweb)$/.test(line.key) &&
      expand(line.repo?.names ?? [], groups).some((name) => [repository, '@all'].includes(name)),
  );
  const cause = rule ? `${rule.file}:${rule.line}  ${rule.text}` : 'a line of the conf';
  const verdict = `published by ${cause}  (any desc, owner or category lists a repository on the web)`;
  const user = 'anonymous';
  return { user, repository, allowed: true, isBasicWrite: false, verdict, trace: () => verdict };
}
