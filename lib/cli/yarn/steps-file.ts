// The TypeScript file that holds a yarn suite's own steps.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { writeWhole } from '../../system/files';
import { SETTINGS } from '../../../support/run/settings';
import type { Implementation } from '../../../support/shell/implementations';
import type { ShellStepOptions } from '../../../support/shell/steps';

/** As the command line gives them. */
export interface YarnOptions extends Omit<ShellStepOptions, 'env'> {
  env?: string[];
}

const FIRST_LINE =
  '// From gitano-acl from-yarn, which overwrites this file while this line is here.';

export function writeStepsFile(path: string, all: Implementation[], options: YarnOptions): void {
  if (!path.endsWith('.ts')) throw new Error(`--steps names ${path}, but must end in .ts.`);
  if (existsSync(path) && !readFileSync(path, 'utf8').startsWith(FIRST_LINE))
    throw new Error(`${path} exists, and is not as from-yarn wrote it. Name another file.`);
  const { shellLibrary = [], env = [], except = [], ...plain } = options;
  const libraries = shellLibrary.map((library) => {
    if (!existsSync(library)) throw new Error(`There is no shell library ${library}.`);
    return `__dirname + ${JSON.stringify(`/${relative(dirname(path), library)}`)}`;
  });
  const fields = [
    libraries.length > 0 && `shellLibrary: [${libraries.join(', ')}]`,
    env.length > 0 && `env: { ${env.map(variable).join(', ')} }`,
    ...Object.entries({ ...plain, except: except[0] && except }).map(
      ([name, value]) => value && `${name}: ${JSON.stringify(value)}`,
    ),
  ].filter(Boolean);
  const sections = all.map(
    ([keyword, { source }, script]) =>
      `  ['${keyword}', /${source}/, \`\n${script.replace(/[\\`]|\$\{/g, '\\$&')}\`],\n`,
  );
  writeWhole(
    path,
    `${FIRST_LINE}
import { shellSteps } from 'gitano-acl';

const options = {${fields.map((field) => `\n  ${field},`).join('')}${fields[0] ? '\n' : ''}};

shellSteps(options, [
${sections.join('\n')}]);
`,
  );
}

/** A name alone takes its value when the scenarios run. */
function variable(given: string): string {
  const [, name, value] = /^([A-Za-z_]\w*)(?:=(.*))?$/s.exec(given) ?? [];
  if (!name) throw new Error(`--env takes NAME=VALUE or NAME, and ${given} is neither.`);
  if (SETTINGS.includes(name) && name !== 'ACL_WEB_URL') {
    throw new Error(
      `Leave out --env ${name}, and set it when you run cucumber-js. Shell steps are given the target's own, so that all steps test one server.`,
    );
  }
  return `${name}: ${value === undefined ? `process.env.${name}` : JSON.stringify(value)}`;
}
