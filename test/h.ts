import { startGitolite } from './rig/gitolite';
import { cleanEnvironment, CUCUMBER, launch } from './rig/project';
(async () => {
  const g = await startGitolite();
  const r = await launch(process.execPath, [CUCUMBER, '/tmp/cl/t.feature'], {
    env: { ...cleanEnvironment(), ...g.settings, XDG_STATE_HOME: g.home },
  });
  console.log(
    r.output,
    g.run('sh', '-c', 'grep -h SOC= .gitolite/logs/* | cut -f1,5'),
    g.adminGit('log', '-p', '-2'),
  );
  process.exit();
})();
