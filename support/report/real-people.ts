// Decides whether the policy page shows the site's real people.
import { occasionally } from '../../lib/system/status';
import { readSettings } from '../run/settings';
import { isInterrupted } from '../run/signals';
import { openCheckout } from '../servers';
import { directoryOf } from './directory';
import { scenariosIn, type Results } from './results';

const TIME_LIMIT_MS = 120_000;
const WAITING = 'Working out who may do what, for the policy page. ACL_ACCESS_TABLE=0 skips this.';

/** Only a checkout with people of its own has any to show. It never fails: no verdict rests on it. */
export async function addPeople(results: Results): Promise<void> {
  const settings = readSettings();
  if (!settings.ruleset) return;
  const began = Date.now();
  const status = occasionally();
  function goOn(): void {
    if (isInterrupted()) throw new Error('The run was interrupted.');
    if (Date.now() - began > TIME_LIMIT_MS) throw new Error('The site is too large.');
    status(WAITING);
  }
  try {
    goOn();
    const { kind, files } = openCheckout(settings.ruleset);
    const site = await kind.engine().openSite(files, settings);
    try {
      if (site.people.length === 0) return;
      const directory = await directoryOf(site, goOn);
      const notes = directory.notes.filter((note) => !results.site.warnings?.includes(note));
      results.directory = { ...directory, notes };
    } finally {
      site.close();
    }
  } catch (error) {
    results.site.unchecked.push(
      `Who may do what is not shown here; "gitano-acl access" lists it. ${(error as Error).message}`,
    );
  }
}

/** Takes out the real people, and the cases that were tried on them. A failure still names its own. */
export function hidePeople(results: Results): void {
  results.hidesPeople = true;
  delete results.directory;
  for (const { proofs = [] } of scenariosIn(results.features).flatMap(({ steps }) => steps))
    for (const proof of proofs) proof.tried = [];
}
