// The forms of rule on which a sandbox has agreed with its rules. A run's workers share them, as files.
import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached } from '../../lib/model/lists';
import type { Site } from '../../lib/model/site';
import { scratchFolder } from '../run/scratch';

const digest = (text: string): string => createHash('sha256').update(text).digest('hex');

const versions = new WeakMap<Site, string>();

/** Accounts and keys make no difference to the form of a rule. */
const versionOf = (site: Site): string =>
  cached(versions, site, () =>
    digest(
      JSON.stringify([...site.files].filter(([path]) => !/^(keydir|users|groups)\//.test(path))),
    ),
  );

const fileOf = (site: Site, form: string): string =>
  join(scratchFolder(), `tried-${digest(versionOf(site) + form)}`);

export const wasTried = (site: Site, form: string): boolean => existsSync(fileOf(site, form));

export const noteTried = (site: Site, form: string): void => writeFileSync(fileOf(site, form), '');
