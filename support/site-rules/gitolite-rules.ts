// Works out which lines of a gitolite.conf bear on a question. Only Gitolite gives verdicts: what
// depends on more than the conf, such as a role or a VREF, stays in a prediction as its line.
import {
  expand,
  fullRefex,
  groupsOf,
  keyHolder,
  readConf,
  type Files,
  type GroupLine,
  type RepoLine,
  type RuleLine,
  type Statement,
} from '../../lib/gitolite/conf/statements';
import { isPlainName } from '../../lib/old/gitolite/site-conf';
import { readPcre } from '../../lib/gitano/lace/pcre';
import { completeSample, samplesOfRegex } from '../../lib/gitano/lace/samples';
import { operationOf } from '../../lib/gitano/sandbox/ref-facts';
import type { Circumstances, Named, Prediction, Question, SiteRules } from './site-rules';

const PERMISSIONS: Record<string, string> = {
  read: 'R',
  write: 'W',
  createref: 'W',
  updaterefff: 'W',
  updaterefnonff: '+',
  deleteref: '+',
};
/** These need a letter of their own, in a repository where any rule has it. */
const STRICTER: Record<string, string> = { createref: 'C', deleteref: 'D' };
const PATHS = /^VREF\/NAME(_NC)?\//;

const placeOf = ({ file, line }: Statement): string => `${file}:${line}`;

export class GitoliteRules implements SiteRules {
  readonly usesSettings = false;
  readonly usesOwnRules = false;
  readonly repositories: string[];
  private readonly statements: Statement[];
  private readonly groups: Map<string, Set<string>>;
  private readonly keyHolders: Set<string | undefined>;

  constructor(files: Files) {
    this.statements = readConf(files);
    this.groups = groupsOf(this.statements);
    this.keyHolders = new Set([...files.keys()].map(keyHolder));
    const names = this.statements.flatMap((line) => (line.kind === 'repo' ? line.names : []));
    this.repositories = [...new Set(expand(names, this.groups))].filter(
      (name) => isPlainName(name) && !/\bCREATOR\b/.test(name),
    );
  }

  predict(question: Question, circumstances: Circumstances): Prediction {
    const lines = this.linesFor(question, circumstances);
    if (question.user !== 'anonymous') return this.follow(lines, question, circumstances);
    const doors = ['daemon', 'gitweb'].map((user) =>
      this.follow(lines, { ...question, user }, circumstances, true),
    );
    // A description alone puts a repository on gitweb's list.
    const isDescribed = lines.some(
      (line) => line.kind === 'config' && line.key.startsWith('gitweb.'),
    );
    return {
      verdict: `${doors.map(({ verdict }) => verdict).join()} ${isDescribed}`,
      reason: `${doors.map(({ reason }) => reason).join(', and for gitweb ')}${isDescribed ? ', with a description' : ''}`,
    };
  }

  refFacts: SiteRules['refFacts'] = async (directory, { ref, from, to }) => ({
    ref,
    operation: await operationOf(directory, from, to),
  });

  named(question: Question, circumstances: Circumstances): Named {
    const refexes = this.linesFor(question, circumstances).flatMap((line) =>
      line.kind === 'rule' ? refexesOf(line, question.user) : [],
    );
    const completed = (kind: 'path' | 'ref', patterns: string[]): string[] =>
      patterns
        .map((pattern) => readPcre(`^${pattern}`))
        .flatMap((regex) =>
          samplesOfRegex(regex).flatMap(
            (sample) => completeSample(kind, sample, (text) => regex.test(text)) ?? [],
          ),
        );
    return {
      paths: completed(
        'path',
        refexes.filter((refex) => PATHS.test(refex)).map((refex) => refex.replace(PATHS, '')),
      ),
      refs: completed(
        'ref',
        refexes.filter((refex) => !isVirtual(refex)),
      ),
      settings: [],
      objects: [],
      lookedAt: refexes.some(isVirtual) ? ['treediff/targets'] : [],
    };
  }

  private linesFor(
    { user, operation, repository }: Question,
    { creator }: Circumstances,
  ): Statement[] {
    const maker = operation === 'createrepo' ? user : (creator ?? '[^/]+');
    const fits = (name: string): boolean => {
      const pattern = name.replace(/\bCREATOR\b/g, maker);
      return (
        name === '@all' ||
        pattern === repository ||
        (!isPlainName(pattern) && readPcre(`^${pattern}$`).test(repository))
      );
    };
    const blocks = new Set<RepoLine | undefined>(
      this.statements.filter(
        (line): line is RepoLine =>
          line.kind === 'repo' && expand(line.names, this.groups).some(fits),
      ),
    );
    return this.statements.filter((line) => 'repo' in line && blocks.has(line.repo));
  }

  private follow(
    lines: Statement[],
    question: Question,
    { memberships }: Circumstances,
    isPublic = false,
  ): Prediction {
    const { user, operation, ref } = question;
    const joined = memberships.map(
      ([group, member]) => ({ kind: 'group', name: `@${group}`, members: [member] }) as GroupLine,
    );
    const groups = groupsOf([...joined, ...this.statements]);
    const rules = lines.filter((line) => line.kind === 'rule');
    const option = lines.findLast(
      (line) => line.kind === 'config' && line.key === 'gitolite-options.deny-rules',
    );
    const mayDeny =
      ref !== undefined ||
      (option?.kind === 'config' && option.value !== '0' && option.value !== '');
    const stricter = STRICTER[operation];
    const letter =
      stricter && rules.some(({ perm }) => perm.startsWith('RW') && perm.includes(stricter))
        ? stricter
        : PERMISSIONS[operation];
    const grants = (perm: string): boolean =>
      letter ? perm !== 'C' && perm.includes(letter) : perm === 'C';
    const isFor = (rule: RuleLine): boolean =>
      expand(rule.users, groups).some((name) => name === user || name === '@all');
    // A role, a group that a program fills, or the user whom the web server lets in with no key.
    const mayBeFor = (rule: RuleLine): boolean =>
      expand(rule.users, groups).some(
        (name) =>
          /^(@|[A-Z]+$)/.test(name) ||
          (isPublic && !/^(daemon|gitweb)$/.test(name) && !this.keyHolders.has(name)),
      );

    const open = ref
      ? virtualChecks(
          rules.filter((rule) => isFor(rule) || mayBeFor(rule)),
          user,
        )
      : [];
    const unsure: RuleLine[] = [];
    const decisive = rules.find((rule) => {
      const fitsRef =
        !ref || refexesOf(rule, user).some((refex) => readPcre(`^${refex}`).test(ref));
      if (!fitsRef || !(rule.perm === '-' ? mayDeny : grants(rule.perm))) return false;
      if (!isFor(rule) && mayBeFor(rule)) unsure.push(rule);
      return isFor(rule);
    });
    const isAllowed = decisive !== undefined && decisive.perm !== '-';
    // Doubts matter only if one of them could turn the verdict.
    const doubts = unsure.some(({ perm }) => (perm !== '-') !== isAllowed)
      ? unsure.map(placeOf)
      : [];
    if (isAllowed || doubts.length > 0) doubts.push(...open);
    const unless = doubts.length > 0 ? `, unless ${doubts.join(' or ')} decides` : '';
    return {
      verdict: `${isAllowed}${unless}`,
      reason: `${isAllowed ? 'allowed' : 'denied'} by ${decisive ? placeOf(decisive) : 'fallthru'}${unless}`,
    };
  }
}

const isVirtual = (refex: string): boolean => refex.startsWith('VREF/');

const refexesOf = ({ refexes }: RuleLine, user: string): string[] =>
  (refexes.length > 0 ? refexes : ['refs/.*']).map((refex) =>
    fullRefex(refex).replace('/USER/', `/${user}/`),
  );

const virtualChecks = (rules: RuleLine[], user: string): string[] =>
  rules.flatMap((rule) =>
    refexesOf(rule, user)
      .filter(isVirtual)
      .map((refex) => `${refex} at ${placeOf(rule)}`),
  );
