// Features that record what a checkout's rules do.
import type { Finding } from '../../model/finding';
import { lintCheckout } from '../../old/lint';
import { gitoliteOptions, openCheckout, withOracle } from '../checkout';
import { featureText } from './gherkin';
import { gitanoFeatures } from './gitano';
import { gitoliteFeatures } from './gitolite';

export interface Description {
  /** Text by file name. */
  files: Map<string, string>;
  /** Each has a scenario that is tagged @review. */
  doubts: Finding[];
}

export async function describe(folder: string): Promise<Description> {
  const { kind, files: tree } = openCheckout(folder);
  const doubts = await lintCheckout(folder, gitoliteOptions());
  const errors = doubts.filter(({ check }) => check === 'compile');
  if (errors.length > 0) {
    const lines = errors.map(({ file, line, message }) => `\n  ${file}:${line}: ${message}`);
    throw new Error(
      `The rules do not load, so there is nothing to describe. Mend these first:${lines.join('')}`,
    );
  }
  const features =
    kind === 'gitano'
      ? gitanoFeatures(tree, doubts)
      : await withOracle((oracle) => gitoliteFeatures(tree, doubts, oracle));
  const files = new Map<string, string>();
  for (const feature of features.filter(({ scenarios }) => scenarios.length > 0)) {
    let name = feature.name
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, '-')
      .slice(0, 80)
      .replace(/^-|-$/g, '');
    while (files.has(`${name}.feature`)) name += '-2';
    files.set(`${name}.feature`, featureText(feature));
  }
  return { files, doubts };
}
