// What a live server says of its own users and repositories. Nothing here alters it.

import pMap from 'p-map';
import { isTestName } from '../../../support/cleanup/suffix';
import { fetchFiles } from '../../../support/clients/files';
import { DEFAULT_POLICY } from '../../../support/run/policies';
import { scratchFolder } from '../../../support/run/scratch';
import { adminOf, type Target } from '../../../support/run/target';
import { closeTargets, targetFor } from '../../../support/run/targets';
import { needed } from '../../../support/scenario/attempt';
import { gatherLists } from '../../gitano/sandbox/clod';
import { projectSettings } from '../../gitano/sandbox/repository';
import { ADMIN_REF } from '../../gitano/vocabulary';
import type { Repository } from '../../model/question';

/** Commands at a time. sshd allows ten on a connection. */
export const AT_ONCE = 6;

export async function withServer<T>(use: (target: Target) => Promise<T>): Promise<T> {
  // Here a checkout and a server go together, which the suite's settings do not allow.
  delete process.env.ACL_RULESET;
  process.env.ACL_READ_ONLY = '1';
  try {
    return await use(await targetFor(DEFAULT_POLICY));
  } finally {
    await closeTargets();
  }
}

/** A Gitano server's repositories, each with its settings and its own rules. Just `only`, if one is called so. */
export async function repositoriesOn(target: Target, only?: string): Promise<Repository[]> {
  const { server } = target;
  const admin = adminOf(target);
  const names = [...(await server.rightsOf(admin)).keys()].filter((name) => !isTestName(name));
  return pMap(
    names.includes(only ?? '') ? [only as string] : names.sort(),
    async (name) => {
      const place = { repository: name, ref: ADMIN_REF, scratch: scratchFolder() };
      const { files } = needed(
        await fetchFiles(server, admin, place),
        `read the settings of ${name}`,
      );
      const hasRules = [...files].some(
        ([path, text]) => path.endsWith('.lace') && /^\s*[^\s#/-]/m.test(text),
      );
      return {
        name,
        settings: Object.fromEntries(
          [...gatherLists(projectSettings(files))].map(([key, value]) => [key, [value].flat()]),
        ),
        rules: hasRules ? files : undefined,
      };
    },
    { concurrency: AT_ONCE },
  );
}
