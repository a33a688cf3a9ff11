// A folder of features, with a record of which parts of them `describe` wrote.

import { existsSync, lstatSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Errors } from '@cucumber/gherkin';
import { featureBlocks, type Feature } from '../../model/gherkin';
import { cached, unique } from '../../model/lists';
import { writeWhole } from '../../system/files';
import { merge, sumOf, type Merged } from './merge';

const RECORD = '.described';
const RECORD_HEAD =
  '# By these sums, gitano-acl describe tells what it wrote from what you wrote. Commit this file.';

export interface FileUpdate extends Merged {
  path: string;
  isNew: boolean;
}

export const isChange = ({ changed, doubts }: Merged): boolean =>
  changed.length + doubts.length > 0;

export class FeatureFolder {
  /** The sums of the blocks that were written, by file name. */
  private readonly record = new Map<string, Set<string>>();
  private readonly wanted = new Map<string, string[]>();
  /** `describe` has written here before. */
  readonly hasRecord: boolean;

  /** `features` are by file name, with no extension. */
  constructor(
    private readonly folder: string,
    features: Map<string, Feature>,
  ) {
    const record = this.read(RECORD);
    this.hasRecord = record !== '';
    for (const [, name = '', sum = ''] of record.matchAll(/^([\w.-]+\.feature) (\w+)\r?$/gm))
      cached(this.record, name, () => new Set()).add(sum);
    for (const [name, feature] of features) {
      const all = featureBlocks(feature);
      const file = this.fileFor(name, all);
      const isWanted = (block: string, at: number): boolean =>
        !record ||
        !feature.scenarios[at - 1]?.isOffered ||
        this.record.get(file)?.has(sumOf(block)) === true;
      const blocks = all.filter(isWanted);
      if (blocks.length > 1) this.wanted.set(file, blocks);
    }
  }

  /** What each file would become. */
  updates(): FileUpdate[] {
    return unique([...this.wanted.keys(), ...this.record.keys()]).map((name) => ({
      path: join(this.folder, name),
      isNew: !this.has(name),
      ...this.merged(name),
    }));
  }

  /** The record is written last: if this is cut short, the next run takes no person's text for its own. */
  apply(updates: FileUpdate[]): void {
    for (const { path, text } of updates.filter(isChange)) {
      if (text === undefined) rmSync(path);
      else writeWhole(existsSync(path) ? realpathSync(path) : path, text);
    }
    const paths = new Set(updates.map(({ path }) => path));
    const lines = unique([...this.wanted.keys(), ...this.record.keys()]).flatMap((name) => {
      const sums = paths.has(join(this.folder, name))
        ? this.wanted.get(name)?.map(sumOf)
        : this.record.get(name);
      return [...(sums ?? [])].map((sum) => `${name} ${sum}\n`);
    });
    const text = `${RECORD_HEAD}\n${lines.join('')}`;
    if (text !== this.read(RECORD)) writeWhole(join(this.folder, RECORD), text);
  }

  private merged(name: string): Merged {
    const fresh = this.wanted.get(name)?.join('\n') ?? '';
    try {
      return merge(this.read(name), fresh, this.record.get(name) ?? new Set());
    } catch (error) {
      if (!(error instanceof Errors.GherkinException)) throw error;
      const path = join(this.folder, name);
      throw new Error(`${path} is not Gherkin, so it cannot be updated. ${error.message}`, {
        cause: error,
      });
    }
  }

  /** A file that is wholly a person's keeps its name to itself. */
  private fileFor(name: string, blocks: string[]): string {
    const [plain, other] = [`${name}.feature`, `${name}.described.feature`];
    if (this.record.has(other)) return other;
    const isFree =
      this.record.has(plain) || !this.has(plain) || this.read(plain) === blocks.join('\n');
    return isFree ? plain : other;
  }

  private has(name: string): boolean {
    return lstatSync(join(this.folder, name), { throwIfNoEntry: false }) !== undefined;
  }

  private read(name: string): string {
    const path = join(this.folder, name);
    if (!existsSync(path)) return '';
    try {
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(readFileSync(path));
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      throw new Error(`${path} is not UTF-8, so it cannot be updated. Save it as UTF-8.`, {
        cause: error,
      });
    }
  }
}
