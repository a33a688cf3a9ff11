import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { DEFAULT_POLICY, isShipped, shipped, type Policy } from '../../support/run/policies';
import { readSettings, sandboxOnly } from '../../support/run/settings';
import { DEFAULT_SERVER, kindOfCheckout, SERVERS, type ServerKind } from '../../support/servers';
import { readCheckout } from '../gitano/sandbox/checkout';
import { parseClod } from '../gitano/sandbox/clod';
import { featureText } from '../model/gherkin';
import { SNAPSHOT_FILE, snapshotOf } from '../model/snapshot';
import { formatSnapshot } from '../model/snapshot-text';
import { CI_KINDS, ciFile, remoteHosts, topOfRepository, usualCi, type CiKind } from './ci';
import { describeCheckout, HOUSE_RULES, listDoubts, writeNew, writeNewFeatures } from './describe';
import { OWN_RULESET, policyOption, subcommand } from './options';
import { indent, note, print } from './output';
import { addPrePushHook } from './pre-push';

type Files = [path: string, text: string][];

/** In the order in which Cucumber looks for them. */
const CONFIGS = ['js', 'cjs', 'mjs', 'json', 'yaml', 'yml'].map(
  (extension) => `cucumber.${extension}`,
);
const OUR_CONFIG = 'cucumber.cjs';

export function addCommand(program: Command): void {
  subcommand(
    program,
    'init',
    'start a suite of your own in this folder; no file is overwritten',
    'init --policy simple',
  )
    .addOption(
      policyOption(
        `a shipped policy to start from (default: in an admin checkout, its own rules; otherwise ${DEFAULT_POLICY})`,
      ),
    )
    .addOption(
      new Option(
        '--ci <kind>',
        "what is to run the suite (default: by the checkout's remote)",
      ).choices(CI_KINDS),
    )
    .option('--hook', 'only add a pre-push hook that runs "gitano-acl check" on what is pushed')
    .action(({ policy, ci, hook }: { policy?: Policy; ci?: CiKind; hook?: boolean }) =>
      hook ? addPrePushHook() : init(policy, ci),
    );
}

async function init(chosen?: Policy, chosenCi?: CiKind): Promise<void> {
  const kind = kindOfCheckout('.');
  const described = kind && !chosen ? await describeCheckout('.') : undefined;
  const policy = described ? siteName() : (chosen ?? DEFAULT_POLICY);
  const ruleset = kind ? '.' : OWN_RULESET;
  const top = topOfRepository();
  const folder = relative(top, '.').replaceAll('\\', '/');
  // Two suites in one repository need a job each.
  const name = ['access-policy', slug(folder)].filter(Boolean).join('-');
  const ci = ciFile(chosenCi ?? usualCi(remoteHosts(top)), top, name);
  const values = {
    NAME: name,
    SHELLFOLDER: (folder || '.').replaceAll("'", "'\\''"),
    POLICY: policy,
    RULESET: ruleset,
    FOLDER: (folder || '.').replaceAll("'", "''"),
    SERVER: (kind ?? SERVERS[DEFAULT_SERVER]).name,
    PACKAGES: (kind ?? SERVERS[DEFAULT_SERVER]).packages,
  };
  const template = (name: string): string =>
    readFileSync(shipped('lib', 'cli', 'templates', name), 'utf8').replace(
      /%([A-Z]+)%/g,
      (_, key: keyof typeof values) => values[key],
    );
  const under = (place: string, files: Iterable<[string, string]>): Files =>
    [...files].map(([path, text]) => [join(place, path), text]);

  const theirs = CONFIGS.find(
    (path) => existsSync(path) && !readFileSync(path, 'utf8').includes('gitano-acl'),
  );
  const hasOtherConfig = CONFIGS.some((path) => path !== OUR_CONFIG && existsSync(path));
  const files: Files = [
    // A second configuration would be ignored, or would quietly replace the first.
    ...(hasOtherConfig ? [] : under('.', [[OUR_CONFIG, template('cucumber.txt')]])),
    ...(ci
      ? under('.', [[ci.path, template(ci.template).replaceAll("'./reports", "'reports")]])
      : []),
    ['.gitignore', 'node_modules/\nreports/\n'],
    ...under(
      'features',
      described ? [[HOUSE_RULES, featureText(described.houseRules)]] : shippedFeatures(policy),
    ),
    ...(kind ? [] : under(OWN_RULESET, readCheckout(shipped('rulesets', policy)))),
  ];
  for (const [path, text] of files) writeNew(path, text);

  if (described) {
    writeNewFeatures('features', described);
    listDoubts(described);
  }
  const unignored = ['node_modules', 'reports'].filter(
    (name) => !readFileSync('.gitignore', 'utf8').includes(name),
  );
  if (unignored.length > 0)
    note(`\nAdd ${unignored.map((name) => `${name}/`).join(' and ')} to your .gitignore.`);
  if (ci?.advice) print(`\n${ci.advice}`);
  if (theirs) note(adviceOn(theirs, template('cucumber.txt')));
  if (kind) offerSnapshot(kind);
  print('\nTo stop a push that breaks the features, add a hook: npx gitano-acl init --hook');
  print(
    `The features are in features/, and test the rules in ${kind ? 'this checkout' : `${ruleset}/`}. Next: npx cucumber-js`,
  );
}

const shippedFeatures = (policy: Policy): Files =>
  ['common', policy].flatMap((folder) =>
    readdirSync(shipped('features', folder)).map((name): Files[0] => [
      join(folder, name),
      readFileSync(shipped('features', folder, name), 'utf8'),
    ]),
  );

function adviceOn(config: string, ours: string): string {
  const move = config === OUR_CONFIG ? 'Replace it' : `Replace it with a ${OUR_CONFIG}`;
  return [
    `\nYour ${config} does not load gitano-acl, so the new features cannot run yet. ${move} as below, and move the options of your default profile into the call of configure():`,
    indent(ours.trim()),
    `To keep the two suites apart instead, save that as access.cjs with  paths: ['features/...']  for the new features, and run  npx cucumber-js --config access.cjs.`,
  ].join('\n\n');
}

const slug = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9.]+/g, '-')
    .replace(/^[.-]+|[.-]+$/g, '');

/** What site.conf calls the site, or else its folder, or else the host that it was cloned from. */
function siteName(): Policy {
  const read = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');
  const [here, [host]] = [resolve('.'), remoteHosts('.')];
  const names = [
    parseClod(read('site.conf'), 'site.conf').get('site_name'),
    basename(here).replace(/gitano-admin|gitolite-admin/, ''),
    host,
    basename(here),
  ];
  const name = names.map((one = '') => slug(one)).find(Boolean) ?? 'site';
  return isShipped(name) ? `${name}-site` : name;
}

/** Records the rc file if it was given one, and says how to get the rest. */
function offerSnapshot(kind: ServerKind): void {
  const { gitoliteRc } = readSettings(sandboxOnly(process.env));
  const facts = gitoliteRc && kind.engine().factsOfRc?.(gitoliteRc);
  if (facts) writeNew(SNAPSHOT_FILE, formatSnapshot(snapshotOf(kind.name, facts)));
  print(
    `\nOnly the server knows its repositories and who has been given what in them. To bring that in, set GITHOST or ACL_SERVER_SHELL, and run: npx gitano-acl snapshot`,
  );
}
