// Finds the project's features that a run did not read, as when it is given one file.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { unique } from '../../lib/model/lists';
import { taggedPolicy } from '../run/policies';
import type { Feature, LeftOut } from './results';

const FEATURE_FILE = /\.feature(\.md)?$/;

/** It looks below features/ and beside each file that was read. A feature of another policy is not missed. */
export function leftOut(paths: string[], features: Feature[]): LeftOut[] {
  const read = paths.map((path) => relative('.', path));
  const policies = new Set(features.map(({ policy }) => policy));
  const all = [filesIn('features', true), ...unique(read.map(dirname)).map((one) => filesIn(one))];
  return unique(all.flat())
    .filter((uri) => FEATURE_FILE.test(uri) && !read.includes(uri) && existsSync(uri))
    .sort()
    .flatMap((uri) => {
      const text = readFileSync(uri, 'utf8').replace(/^\s*#(?! Feature:).*/gm, '');
      const [, tags = '', title] = /^((?:\s*@.*)*)[^:]*:(.*)/.exec(text) ?? [];
      const policy = taggedPolicy(tags.split(/\s+/).map((name) => ({ name })));
      return title === undefined || (policy && !policies.has(policy))
        ? []
        : { uri, title: title.trim() || uri };
    });
}

const filesIn = (folder: string, recursive = false): string[] =>
  existsSync(folder)
    ? readdirSync(folder, { recursive, withFileTypes: true })
        .filter((entry) => !entry.isDirectory())
        .map(({ parentPath, name }) => join(parentPath, name))
    : [];
