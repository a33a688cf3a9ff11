// Says what the sandbox assumes of a site, and which of its parts it does not run.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { some, unique } from '../../model/lists';
import { fullRefex, readConf, type Files } from '../conf/statements';
import { assumedFor } from '../engine/assumed-rc';
import type { GitoliteOptions, Home } from '../engine/home';
import type { Published, Rc } from '../engine/oracle';
import { harmlessIn, ownVrefs } from '../site/features';
import type { Kept } from '../site/kept';

export interface Findings {
  files: Files;
  /** Of every file in the checkout. */
  paths: string[];
  rc: Rc;
  published: Published;
  home: Home;
  kept?: Kept;
}

export function describeRc(
  { gitoliteRc, snapshot }: GitoliteOptions,
  { rc, files }: Findings,
): string {
  if (gitoliteRc) return `Gitolite ${rc.version} runs with the rc file ${gitoliteRc}.`;
  if (snapshot?.rc) return `Gitolite ${rc.version} runs with the rc file's facts in the snapshot.`;
  const more = assumedFor(files).map((assumed) => `, the ${assumed}`);
  return (
    `Gitolite ${rc.version} runs with an assumed rc file: its default, with any config key and value, ` +
    `the commands create, D and lock${more.join('')}. Set ACL_GITOLITE_RC to use the site's own.`
  );
}

export function describeLeftOut({ files, paths, rc, published, home, kept }: Findings): string[] {
  const statements = readConf(files);
  const options = (pattern: RegExp): string[] =>
    statements.flatMap((line) =>
      line.kind === 'config' && pattern.test(line.key)
        ? `${line.text} (${line.file}:${line.line})`
        : [],
    );
  const vrefs = statements
    .flatMap((line) => (line.kind === 'rule' ? line.refexes : []))
    .flatMap((refex) => /^VREF\/(?!NAME\/)([^/]+)/.exec(fullRefex(refex))?.[1] ?? []);
  const isRun = (name: string): boolean =>
    existsSync(join(home.folder, 'local', 'VREF', name)) ||
    (existsSync(join(home.programs, 'VREF', name)) && !ownVrefs(paths).includes(name));
  const leftOut = {
    'Hooks and triggers are not run': [
      ...options(/^gitolite-options\.hook\./),
      ...paths.filter((path) => /(^|\/)(hooks|triggers|syntactic-sugar)\//.test(path)),
    ],
    'Nothing is mirrored': options(/^gitolite-options\.(mirror|upstream)\./),
    'These parts of the rc file are left out': rc.leftOut.filter(
      (name) => name !== 'GROUPLIST_PGM' || !kept?.snapshot?.groups,
    ),
    'These git settings are not applied': [...published.values()].flatMap((its) => its.keysLeftOut),
    "A step that depends on one of the site's own VREFs is broken, unless ACL_GITOLITE_VREFS names their folder":
      vrefs.filter((name) => !isRun(name) && !harmlessIn(files).includes(`VREF/${name}`)),
  };
  return Object.entries(leftOut).flatMap(([what, all]) =>
    all.length > 0 ? `${what}: ${some(unique(all), 12)}.` : [],
  );
}
