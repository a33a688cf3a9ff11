// Sites whose web server is set up in ways that the sandbox's is not.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { request as forward } from 'node:http';
import { test } from 'node:test';
import { cgiEnvironment, cgiStreams } from '../../../../lib/sandbox/doors/cgi';
import { runChild } from '../../../../lib/sandbox/programs';
import { Project } from '../../../rig/project';
import { startServer, startWebServer } from '../../../rig/server';

const SMART = /\/git-\w+-pack$|service=/;

test('every entrance over HTTP is tried, and sound gates are understood', async (t) => {
  const { site, settings } = await startServer(t);
  const real = new URL(settings.ACL_HTTP_URL).origin;
  const pass = (request, response) =>
    request.pipe(
      forward(real + request.url, { method: request.method, headers: request.headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
      ),
    );
  async function exportAll(request, response) {
    const url = new URL(real + request.url);
    const env = {
      ...cgiEnvironment(request, url, '', url.pathname.replace(/^\/\w+/, '')),
      GIT_PROJECT_ROOT: site.repositoryRoot,
      GIT_HTTP_EXPORT_ALL: '',
      REMOTE_USER: 'anyone',
    };
    const streams = cgiStreams(request, response, AbortSignal.timeout(60_000));
    await runChild('git', ['http-backend'], streams, { env });
    streams.stdout.end(() => response.end());
  }
  function files(request, response) {
    const path = site.repositoryRoot + request.url.replace(/^\/\w+/, '');
    if (existsSync(path) && statSync(path).isFile()) response.end(readFileSync(path));
    else response.writeHead(404).end();
  }
  const status = (code) => (_, response) => response.writeHead(code, { location: '/' }).end();
  const sites = {
    belowCgit: ({ url }) => url.startsWith('/cgit') && SMART.test(url) && exportAll,
    dumb: ({ url }) => url.startsWith('/git') && !SMART.test(url) && files,
    data: ({ method }) => method === 'POST' && exportAll,
    two: ({ headers }) => headers['git-protocol'] && exportAll,
    guarded: ({ url }) => url.startsWith('/cgit/private/') && status(401),
    agent: ({ url, headers }) =>
      url.startsWith('/git') && !headers['user-agent'].startsWith('git/') && status(403),
    moved: ({ url }) => url.includes('/plain/') && status(301),
    hook({ url }) {
      const repository = site.repositories.get(/^\/git\/(.*)\.git/.exec(url)?.[1]);
      return (
        repository &&
        existsSync(`${repository.directory}/refs/heads/gitano-acl-contents`) &&
        exportAll
      );
    },
  };
  let current = () => false;
  const url = await startWebServer(t, (request, response) =>
    (current(request) || pass)(request, response),
  );
  const project = new Project(t);
  await project.on(
    Object.fromEntries(
      Object.entries(sites).map(([name, choose]) => [name, () => (current = choose)]),
    ),
  );
  const on = (name, ...steps) => [
    `the test does ${name}`,
    'admin creates repository private/a',
    ...steps,
  ];
  const [clone, browse] = [
    "anonymous can't clone private/a using http",
    "cgit doesn't show repository private/a",
  ];
  await project.check(
    [
      [on('belowCgit', browse), /can be cloned by smart HTTP at .*cgit\/private\/a.git/],
      [on('belowCgit', clone), /by smart HTTP at .*cgit\/private\/a.git: expected a refusal/],
      [on('dumb', clone), /by dumb HTTP/],
      [on('dumb', 'nothing under private/ is public'), /private\/a is public: by dumb HTTP/],
      [on('data', clone), /the data request alone, in protocol 0/],
      [
        on('data', "anonymous can't start a push to private/a using http"),
        /the data request alone/,
      ],
      [on('two', clone), /in protocol 2/],
      [on('hook', clone), /the server allowed it/],
      [
        on(
          'moved',
          'anonymous attempts request GET /private/a.git/plain/x',
          'response doesn\'t match "x"',
        ),
        /answered 301/,
      ],
      [on('guarded', browse)],
      [on('agent', clone, 'admin creates repository b', 'anonymous can clone b using http')],
    ],
    { ...settings, ACL_HTTP_URL: `${url}/git`, ACL_CGIT_URL: `${url}/cgit` },
  );
});
