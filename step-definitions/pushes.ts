import { fullRef, moveRef, pushAnything, startPush } from '../support/actions/ref-updates';
import { pushBranch, pushOne } from '../support/actions/pushes';
import { action } from '../support/gherkin/define';

action('push {branch} in {repository}', pushBranch);
action('push {branch} with tags in {repository}', (world, who, branch: string, name: string) =>
  pushBranch(world, who, branch, name, true),
);
action(
  'push {branch} from {repository} to {repository}',
  (world, who, branch: string, source: string, name: string) =>
    pushOne(world, who, fullRef(world, 'branch', branch), source, name),
);
action('push tag {name} in {repository}', (world, who, tag: string, name: string) =>
  pushOne(world, who, fullRef(world, 'tag', tag), name),
);

for (const move of ['create', 'fast-forward', 'force-push', 'delete'] as const) {
  action(
    `${move} {reftype} {name} in {repository}`,
    (world, who, type: string, ref: string, name: string) =>
      moveRef(world, who, move, fullRef(world, type, ref), name),
  );
}

action('push {repository} using/over {door}', pushAnything);
action('start a push to {repository}', startPush);
action('start a push to {repository} using/over {door}', startPush);
