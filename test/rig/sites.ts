// Scenarios on many small sites, in one run of Cucumber.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { keydir } from './keys';
import { Project, ROOT } from './project';

// The suite reads its settings at the start of each scenario.
const NEXT_SITE = `
import { After } from '${ROOT}/node_modules/@cucumber/cucumber';
const sites = JSON.parse(process.env.TEST_SITES as string).slice(1);
After(() => {
  if (sites.length > 0) delete process.env.ACL_GITOLITE_RC;
  Object.assign(process.env, sites.shift());
});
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

/** A fixture's gitolite.rc.sed makes its rc file from Gitolite's default. */
function rcOf(project, name) {
  const script = join(ROOT, 'test/fixtures/claims', name, 'gitolite.rc.sed');
  if (!existsSync(script)) return {};
  project.write({ '.gitolite/logs/.keep': '' });
  const env = { ...project.env, HOME: project.folder };
  const input = execFileSync('gitolite', ['print-default-rc'], { env });
  project.write({ [`${name}.rc`]: execFileSync('sed', ['-E', '-f', script], { input }) });
  return { ACL_GITOLITE_RC: project.path(`${name}.rc`) };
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
  const sites = entries.flatMap(([site, ...cases], at) => {
    const settings =
      typeof site === 'string'
        ? { ACL_RULESET: claimSite(project, site), ...rcOf(project, site) }
        : {
            ACL_RULESET: writeSite(project, `site${at}`, site),
            ...(site['gitolite.rc'] && { ACL_GITOLITE_RC: project.path(`site${at}/gitolite.rc`) }),
          };
    return cases.map(() => settings);
  });
  return project.check(
    entries.flatMap(([, ...cases]) => cases),
    { ...sites[0], TEST_SITES: JSON.stringify(sites) },
  );
}
