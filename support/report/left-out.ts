// Finds the project's features that a run did not read, as when it is given one file.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { generateMessages } from '@cucumber/gherkin';
import { SourceMediaType, type Tag } from '@cucumber/messages';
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
      const heading = headingOf(uri);
      const policy = heading && taggedPolicy(heading.tags);
      return !heading || (policy && !policies.has(policy))
        ? []
        : { uri, title: heading.name || uri };
    });
}

/** Undefined for a file that holds no feature. One that does not parse has no name and no tags. */
function headingOf(uri: string): { name: string; tags: readonly Tag[] } | undefined {
  const type = uri.endsWith('.md')
    ? SourceMediaType.TEXT_X_CUCUMBER_GHERKIN_MARKDOWN
    : SourceMediaType.TEXT_X_CUCUMBER_GHERKIN_PLAIN;
  const options = { includeGherkinDocument: true, newId: () => '' };
  const [first] = generateMessages(readFileSync(uri, 'utf8'), uri, type, options);
  return first?.gherkinDocument ? first.gherkinDocument.feature : { name: '', tags: [] };
}

const filesIn = (folder: string, recursive = false): string[] =>
  existsSync(folder)
    ? readdirSync(folder, { recursive, withFileTypes: true })
        .filter((entry) => !entry.isDirectory())
        .map(({ parentPath, name }) => join(parentPath, name))
    : [];
