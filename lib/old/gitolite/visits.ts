// Every person, repository and kind of ref that a conf tells apart, each kind only once.
import { isUsableRef, samplesOfRegex } from '../lace-samples';
import { expand, usersOf, type ConfigLine, type RuleLine } from '../../gitolite/conf/statements';
import { isPlainName, regexOf, type SiteConf } from './site-conf';

/** One person at one repository. */
export interface Visit {
  user: string;
  repository: string;
  /** For one that the conf does not name: who made it, or '' for nobody. */
  creator?: string;
  /** The person's role in it. */
  role?: string;
  /** The rules of each conf that may bear on the repository. */
  rules: RuleLine[];
  /** One of each kind that those rules tell apart, with `VREF/...` for what a push holds. */
  refs: string[];
}

export const PUBLIC_READERS = ['daemon', 'gitweb'];
const [STRANGER, ANOTHER] = ['someone', 'another'];
const USUAL_REFS = ['refs/heads/master', 'refs/heads/topic', 'refs/tags/t', 'refs/notes/commits'];
const CREATOR = /\bCREATOR\b/;

/** With two confs, repositories for which they have the same lines are left out. */
export function* visitsTo(confs: SiteConf[], roles: string[]): Generator<Visit> {
  const named = confs.flatMap(({ files }) => usersOf(files, roles)).filter(isPlainName);
  const people = [...new Set([...named, STRANGER, ...PUBLIC_READERS])];
  const members = new Map(
    confs.flatMap(({ rules, groups }) =>
      rules.map((rule) => [rule, new Set(expand(rule.users, groups))] as const),
    ),
  );
  const refexes = new Map(
    confs.flatMap((conf) => conf.rules.map((rule) => [rule, conf.refexesOf(rule)] as const)),
  );
  const seen = new Set<string>();
  for (const { name, exists } of repositoriesIn(confs)) {
    const found = confs.map((conf) => conf.linesFor(name, name.replace(CREATOR, ANOTHER)));
    const isSure = found.every((one) => one.isSure);
    const texts = found.map(({ lines }) => lines.map(({ text }) => text).join('\n'));
    if (texts[0] === texts[1] && !confs[0]?.hasTemplates) continue;
    const lines = found.flatMap((one) => one.lines);
    const shape = [exists, isSure || name, ...lines.map(({ file, line }) => `${file}:${line}`)];
    if (seen.size === seen.add(shape.join()).size) continue;

    const rules = (confs[0]?.hasTemplates ? [...members.keys()] : lines).filter(isRule);
    const patterns = [...new Set(rules.flatMap((rule) => refexes.get(rule) ?? []))];
    const isApart = (user: string): boolean =>
      PUBLIC_READERS.includes(user) ||
      confs.some(({ hasTemplates }) => hasTemplates) ||
      [name, ...patterns].some((text) => text.split('/').includes(user));
    const kindOf = (user: string): string =>
      isApart(user) ? user : rules.map((rule) => Number(members.get(rule)?.has(user))).join();
    const granted = roles.filter((role) => rules.some((rule) => members.get(rule)?.has(role)));
    for (const user of oneOfEach(people, kindOf)) {
      // The web shows whatever has a description, whoever may read it.
      if (user === 'gitweb' && lines.some(isDescription)) continue;
      const about = { user, rules, refs: refsFor(patterns, user) };
      const madeBy = (creator: string): Visit => ({
        ...about,
        creator,
        repository: name.replace(CREATOR, creator),
      });
      if (exists) yield { ...about, repository: name };
      else yield madeBy(ANOTHER);
      if (!exists) yield* granted.map((role) => ({ ...madeBy(ANOTHER), role }));
      if (!exists && !PUBLIC_READERS.includes(user)) yield madeBy(user);
    }
  }
}

/** Whether an example can be made of each pattern. Otherwise a survey may miss a kind of ref or repository. */
export function isSurveyable(conf: SiteConf): boolean {
  const patterns = [...conf.repositories, ...conf.rules.flatMap((rule) => conf.refexesOf(rule))];
  return patterns.every((pattern) => {
    const regex = regexOf(`^${pattern}`);
    return (
      regex && samplesOfRegex(regex).some((text) => regex.test(text) || regex.test(`${text}x`))
    );
  });
}

/** Those that are named, one for each alternative of each pattern, and one that only `@all` covers. */
function repositoriesIn(confs: SiteConf[]): { name: string; exists: boolean }[] {
  const all = [...new Set(confs.flatMap(({ repositories }) => repositories))];
  const isReal = (name: string): boolean => isPlainName(name) && !CREATOR.test(name);
  const real = new Set(all.filter(isReal));
  const isUsable = (name: string): boolean =>
    isPlainName(name) && !/\/$|\.\.|\.git(\/|$)/.test(name);
  const samples = all
    .filter((name) => !isReal(name))
    .flatMap((pattern) => {
      const regex = regexOf(`^${pattern}$`);
      return (regex ? samplesOfRegex(regex) : [])
        .flatMap((text) => [...variantsOf(text), `x${text}`])
        .filter((name) => isUsable(name) && regex?.test(name) && !real.has(name));
    });
  return [
    ...[...real].map((name) => ({ name, exists: true })),
    ...[...new Set([...samples, 'another-repository'])].map((name) => ({ name, exists: false })),
  ];
}

function refsFor(refexes: string[], user: string): string[] {
  const regexesFor = (name: string): RegExp[] =>
    refexes.flatMap((refex) => regexOf(`^${refex.replace('/USER/', () => `/${name}/`)}`) ?? []);
  const own = regexesFor(user);
  const samples = [...own, ...regexesFor(ANOTHER)].flatMap(samplesOfRegex).flatMap(variantsOf);
  const refs = [...USUAL_REFS, ...samples].filter(
    (ref) =>
      /^[-\w.@/+:,]+$/.test(ref) &&
      (ref.startsWith('VREF/') ? !ref.endsWith('/') : isUsableRef(ref)),
  );
  return oneOfEach(refs, (ref) =>
    [/^refs\/tags\//, /^VREF\//, ...own].map((regex) => regex.test(ref)).join(),
  );
}

/** A sample is the least that a pattern accepts, and an earlier rule may name just that. */
function variantsOf(sample: string): string[] {
  const other = sample.replaceAll('1', '7').replaceAll('x', 'q');
  return [sample, other].flatMap((text) => ['', 'x', '/x', 'x/x'].map((tail) => text + tail));
}

function oneOfEach(items: string[], kindOf: (item: string) => string): string[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(kindOf(item)).size);
}

const isRule = (line: RuleLine | ConfigLine): line is RuleLine => line.kind === 'rule';
const isDescription = (line: RuleLine | ConfigLine): boolean =>
  line.kind === 'config' && line.key.startsWith('gitweb.') && line.value !== '';
