import {
  examinePush,
  examineSoundPush,
  expectHookLine,
  expectHookRefusal,
  expectPosts,
} from '../support/actions/lua-hooks';
import { installSiteHook } from '../support/actions/rules';
import { PUSHES, READS } from '../support/gherkin/declaration';
import { action, step } from '../support/gherkin/define';

action("install this as the site's {name} hook:", installSiteHook, PUSHES);

step('a hook refuses the push with {text}', expectHookRefusal, READS);

step(
  'a hook fails with {text}',
  (world, text: string) => expectHookLine(examinePush(world), 'error', text),
  READS,
);

step(
  'a hook logs {text}',
  (world, text: string) => expectHookLine(examineSoundPush(world), 'log', text),
  READS,
);

step(
  'a hook posts {text} to {name}',
  (world, text: string, to: string) =>
    expectPosts(world, `a post to ${to} that holds "${text}"`, (posts) =>
      posts.some(({ url, body }) => url === to.replace(/^http:\/\//, '') && body.includes(text)),
    ),
  READS,
);

step(
  'no hook posts anything',
  (world) => expectPosts(world, 'no post', (posts) => posts.length === 0),
  READS,
);
