// Scenarios on many small sites, in one run of Cucumber.
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { keydir } from './keys';
import { Project, ROOT } from './project';

// The suite reads its settings at the start of each scenario.
const NEXT_SITE = `
import { After } from '${ROOT}/node_modules/@cucumber/cucumber';
const sites = (process.env.TEST_SITES as string).split(':').slice(1);
After(() => void (process.env.ACL_RULESET = sites.shift() ?? process.env.ACL_RULESET));
`;

/** Copies a site of test/fixtures/claims into a project. Each line of its `users` gets a key. */
export function claimSite(project, name) {
  cpSync(join(ROOT, 'test/fixtures/claims', name, 'rules'), project.path(name), {
    recursive: true,
  });
  if (existsSync(project.path(`${name}/users`)) && existsSync(project.path(`${name}/conf`)))
    writeSite(project, name, keydir(...project.read(`${name}/users`).trim().split('\n')));
  return project.path(name);
}

function writeSite(project, name, files) {
  project.write(
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text])),
  );
  return project.path(name);
}

/** Each entry is a site, by its fixture's name or as files, and then its cases for `Project.check`. */
export function checkOnSites(t, entries) {
  const project = new Project(t, { 'steps/next-site.ts': NEXT_SITE });
  const folders = entries.flatMap(([site, ...cases], at) => {
    const folder =
      typeof site === 'string' ? claimSite(project, site) : writeSite(project, `site${at}`, site);
    return cases.map(() => folder);
  });
  return project.check(
    entries.flatMap(([, ...cases]) => cases),
    { ACL_RULESET: folders[0], TEST_SITES: folders.join(':') },
  );
}
