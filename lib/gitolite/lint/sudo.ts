// Gitolite's `sudo` lets whoever can start a push to gitolite-admin act as any user.

import { topOf, type Finding } from '../../model/finding';
import { groupBy, inWords } from '../../model/lists';
import type { Site } from '../../model/site';
import { delegatesOf } from '../administrators';
import { MAIN_CONF } from '../conf/statements';
import type { WrittenConf } from './conf';

/** `isOff` says that the site's own rc file does not enable `sudo`. A finding is then only a note. */
export async function lintSudo(conf: WrittenConf, site: Site, isOff: boolean): Promise<Finding[]> {
  return groupBy(await delegatesOf(site), ({ decidedBy }) => decidedBy).map((delegates) => {
    const names = inWords(delegates.map(({ who }) => who));
    const message = `${names} can start a push to gitolite-admin but not change its conf, and with 'sudo' could act as any user; keep 'sudo' out of the ENABLE list in .gitolite.rc`;
    const place = conf.ruleAt(delegates[0].decidedBy) ?? topOf(MAIN_CONF);
    return { ...conf.finding(place, 'open-sudo', message), ...(isOff && { severity: 'note' }) };
  });
}
