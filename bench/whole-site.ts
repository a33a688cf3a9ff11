import { Repository } from '../lib/gitano/sandbox/repository';
import { feature, Project } from '../test/rig/project';
import { startServer } from '../test/rig/server';
import { round, seconds } from './measure';

const REPOSITORIES = Number(process.env.REPOSITORIES ?? 5000);

/** A whole-site step, at all three public doors of a live server. One repository in a hundred is public. */
export async function wholeSite(t) {
  const { site, settings } = await startServer(t);
  for (let number = 0; number < REPOSITORIES; number++) {
    const name = `${number % 100 ? 'private/' : ''}project${number}`;
    const repository = new Repository(name, site.directoryOf(name));
    repository.create('admin');
    site.register(repository);
  }
  const project = new Project(t, { 'a.feature': feature('nothing under private/ is public') });
  const time = await seconds(
    'node_modules/.bin/cucumber-js',
    [project.path('a.feature')],
    settings,
  );
  return { [`${REPOSITORIES} repositories`]: { seconds: round(time) } };
}
