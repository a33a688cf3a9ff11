import {
  examinePush,
  examineSoundPush,
  expectBrokenContents,
  expectHookLine,
  expectHookRefusal,
  expectPosts,
} from '../support/actions/lua-hooks';
import { gitanoStep, step } from '../support/gherkin/define';

gitanoStep('a hook refuses the push with {text}', expectHookRefusal);

gitanoStep('a hook fails with {text}', (world, text: string) =>
  expectHookLine(examinePush(world), 'error', text),
);

gitanoStep('a hook logs {text}', (world, text: string) =>
  expectHookLine(examineSoundPush(world), 'log', text),
);

gitanoStep('a hook posts {text} to {name}', (world, text: string, to: string) =>
  expectPosts(world, `a post to ${to} that holds "${text}"`, (posts) =>
    posts.some(({ url, body }) => url === to.replace(/^http:\/\//, '') && body.includes(text)),
  ),
);

gitanoStep('no hook posts anything', (world) =>
  expectPosts(world, 'no post', (posts) => posts.length === 0),
);

step('the push is declined as broken', expectBrokenContents);
