// The one place where a checkout's snapshot reaches a site, its lint, its explanations and its sandbox.

import { readFileSync, statSync } from 'node:fs';
import { finding, topOf } from '../model/finding';
import { cached, groupBy } from '../model/lists';
import type { Files } from '../model/question';
import type { SiteOptions } from '../model/site';
import { SNAPSHOT_FILE, snapshotNotes, type Snapshot } from '../model/snapshot';
import { MOST_BYTES, MOST_MB, parseSnapshot } from '../model/snapshot-text';
import type { Engine } from './engine';

const parsed = new Map<string, Snapshot>();

/** The one that is given, or else that in ACL_SNAPSHOT, or else the checkout's own. */
export function snapshotFor(
  files: Files,
  { snapshot, snapshotFile }: SiteOptions = {},
): Snapshot | undefined {
  if (snapshot || snapshotFile === 'none') return snapshot;
  try {
    if (snapshotFile && statSync(snapshotFile).size > MOST_BYTES)
      throw new Error(`it is over the limit of ${MOST_MB} MB`);
    const json = snapshotFile ? readFileSync(snapshotFile, 'utf8') : files.get(SNAPSHOT_FILE);
    return json === undefined ? undefined : cached(parsed, json, () => parseSnapshot(json));
  } catch (error) {
    throw new Error(
      `${snapshotFile ?? SNAPSHOT_FILE} is no snapshot: ${(error as Error).message}. Take another with "gitano-acl snapshot", or set ACL_SNAPSHOT=none.`,
      { cause: error },
    );
  }
}

/** The same engine, given each checkout's snapshot. Each of its answers says how old that is. */
export function withSnapshots(server: Snapshot['server'], engine: Engine): Engine {
  function prepared<T extends SiteOptions>(files: Files, options: T): [T, notes: string[]] {
    const snapshot = snapshotFor(files, options);
    if (!snapshot) return [options, []];
    if (snapshot.server !== server)
      throw new Error(
        `The snapshot is of a ${snapshot.server} server, and the checkout of a ${server} one.`,
      );
    // What is given of a repository adds to what the snapshot has.
    const all = groupBy(
      [...snapshot.repositories, ...(options.repositories ?? [])],
      ({ name }) => name,
    );
    const repositories = all.map(([first, second]) => (second ? { ...first, ...second } : first));
    return [{ ...options, snapshot, repositories }, snapshotNotes(snapshot)];
  }
  return {
    ...engine,
    async openSite(files, given = {}) {
      const [options, notes] = prepared(files, given);
      const site = await engine.openSite(files, options);
      site.notes.push(...notes);
      return site;
    },
    async lint(files, given = {}) {
      const [options, notes] = prepared(files, given);
      const found = await engine.lint(files, options);
      return [...found, ...notes.map((note) => finding(topOf(SNAPSHOT_FILE), 'snapshot', note))];
    },
    async explain(files, request, given = {}) {
      const [options, notes] = prepared(files, given);
      const explanation = await engine.explain(files, request, options);
      return { ...explanation, notes: [...explanation.notes, ...notes] };
    },
    async startCopy(given, premises) {
      const [options, notes] = prepared(engine.readCheckout(given.ruleset), given);
      const copy = await engine.startCopy(options, premises);
      copy.warnings.push(...notes);
      return copy;
    },
  };
}
