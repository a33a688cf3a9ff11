// What the sandbox knows of a site as it is written.

import { some } from '../../model/lists';
import { groupsOf, readConf, undefinedGroups, usersOf } from '../conf/statements';
import { knowsRc, type GitoliteOptions } from '../engine/home';
import type { Compiled, Rc } from '../engine/oracle';
import { roleHolders } from '../repositories';
import {
  declaringHarmless,
  harmlessIn,
  hookedIn,
  ownVrefs,
  unknownTriggers,
} from '../site/features';
import { stockNotes } from '../stock-rc';
import { describeLeftOut, describeRc, type Findings } from './left-out';

export interface WrittenSite {
  names: Record<'user' | 'group' | 'repository', Set<string>>;
  warnings: string[];
  rc: Rc;
  /** Tells Gitolite's programs which of the site's own are not run. */
  env: Record<string, string>;
  doubt?: string;
}

const NAMESAKES = {
  admin: "In steps, admin is the suite's own. The site's user of that name is written site:admin.",
  anonymous:
    "In steps, anonymous is the public. The site's user of that name is written site:anonymous.",
};

export function writtenSite(options: GitoliteOptions, findings: Findings & Compiled): WrittenSite {
  const { files, paths, rc, repositories } = findings;
  const warnings = findings.warnings.filter(
    (one) =>
      !Object.keys(options.snapshot?.groups ?? {}).some((group) => one.includes(`'@${group}'`)),
  );
  const unknownGroups = rc.leftOut.includes('GROUPLIST_PGM') ? undefinedGroups(files) : [];
  const groups = [...groupsOf(readConf(files)).keys(), ...unknownGroups];
  const users = [...usersOf(files, rc.roles), ...roleHolders(findings.tables)];
  const [trigger] = unknownTriggers(rc, files);
  return {
    names: {
      user: new Set(users),
      group: new Set(groups.map((name) => name.slice(1))),
      repository: new Set(repositories),
    },
    warnings: [
      describeRc(options, findings),
      ...(knowsRc(options) ? [] : stockNotes(files)),
      ...describeLeftOut(findings),
      ...(warnings.length > 0 ? [`Gitolite warns: ${some(warnings)}.`] : []),
      ...Object.entries(NAMESAKES).flatMap(([name, warning]) =>
        users.includes(name) ? warning : [],
      ),
    ],
    rc,
    env: {
      SANDBOX_OWN_VREFS: ownVrefs(paths).join(' '),
      SANDBOX_HOOKED: hookedIn(files) ?? '',
      SANDBOX_HARMLESS: harmlessIn(files).join(' '),
    },
    doubt:
      trigger &&
      `It depends on ${trigger}, which is not understood. If that grants nothing, and refuses nothing that a step tries, ${declaringHarmless(trigger)}.`,
  };
}
