// Gitano's written scenarios that first change the site, played on the model alone.
import { GitanoSite } from '../../lib/gitano/model';
import { CORE_RULES, MAIN_RULES, newConfig } from '../../lib/gitano/vocabulary';
import { cached } from '../../lib/model/lists';
import { publicKey } from './keys';

const sites = new WeakMap();

/** The site after these steps. */
export function staged(site, scene) {
  if (!(site instanceof GitanoSite) || scene.length === 0) return site;
  if (!sites.has(site)) sites.set(site, new Map());
  return cached(sites.get(site), JSON.stringify(scene), () => {
    const files = new Map(site.files);
    const repositories = new Map(site.repositories.map((one) => [one.name, one]));
    const append = (path, text) => files.set(path, (files.get(path) ?? '') + text);
    const change = (name, more) =>
      repositories.set(name, { ...repositories.get(name), name, ...more });
    function addUser(name, groups = []) {
      append(`users/${name}/user.conf`, '').set(`users/${name}/test.key`, publicKey(name));
      for (const group of groups) append(`groups/${group}.conf`, `members["*"] "${name}"\n`);
    }
    for (const { text, table, docString } of scene) {
      const steps = {
        '^a user (.*)': addUser,
        '^a group (.*)': (name) => append(`groups/${name}.conf`, ''),
        '^these people:': () => table.slice(1).map(([name, all]) => addUser(name, all.split(', '))),
        '^admin creates repository (.*) for (.*)': (name, owner) =>
          change(name, { settings: newConfig(owner) }),
        '^(.*) has these settings:': (name) =>
          change(name, { settings: { ...newConfig('admin'), ...Object.fromEntries(table) } }),
        '^admin pushes these rules to (.*):': (name) =>
          change(name, { rules: new Map([[MAIN_RULES, docString]]) }),
        '^admin puts these rules ahead': () =>
          files.set(CORE_RULES, `${docString}\n${files.get(CORE_RULES)}`),
      };
      for (const [pattern, play] of Object.entries(steps)) {
        const found = new RegExp(pattern).exec(text);
        if (found) play(...found.slice(1));
      }
    }
    return new GitanoSite(files, { repositories: [...repositories.values()] });
  });
}

/** For a step about mail. */
export function singleCase(site, text) {
  if (!/^(the mail|there is no mail)/.test(text)) return undefined;
  const [person, repository] = [{ name: 'gitano/multimail', groups: [] }, site.repositories.at(-1)];
  return { person, repository, action: { name: 'multimail' }, wanted: !text.includes('no mail') };
}
