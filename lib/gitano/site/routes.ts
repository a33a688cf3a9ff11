// Every route to an effect, the plainest first.

import { isOnSite, type Action, type Move } from '../../model/action';
import { BRANCHES, PATHS, REFS, TAGS } from '../../model/git-names';
import { unique } from '../../model/lists';
import { all, equal, is, not, TRUE } from '../../model/logic/formula';
import { either, oneOf } from '../../model/logic/language';
import { called } from '../../model/logic/names';
import { regex } from '../../model/logic/regex';
import type { Open, Text } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import type { Route } from '../../model/site';
import { ADMIN_REF, ADMIN_REPOSITORY, LIST_ENDINGS } from '../vocabulary';
import { actingRoutes, joiningRoutes, siteRoutes } from './account-routes';
import { withArguments } from './arguments';
import { pushes } from './contents';
import { fileRoutes, settingRoutes } from './file-routes';
import { between, REPOSITORIES } from './names';
import { isCommand } from './operations';
import { provided, type Sender } from './sender';
import { firstSettings } from './settings';

export function routesTo(
  sender: Sender,
  repository: Open<Repository>,
  action: Open<Action>,
): Route[] {
  const { choose, checkout } = sender;
  const admin = repository.name === ADMIN_REPOSITORY ? repository : checkout.admin;
  switch (action.name) {
    case 'create':
    case 'fast-forward':
    case 'force-push':
    case 'delete':
    case 'merge':
    case 'rewrite':
      return refRoutes(sender, repository, action);
    case 'change-file':
    case 'edit-file': {
      const path = action.path ?? choose.text('path', PATHS);
      const file = { path, ref: action.ref, isEdit: action.name === 'edit-file' };
      return [...fileRoutes(sender, repository, file), ...copyRoutes(sender, repository)];
    }
    case 'configure':
    case 'unset':
      return configRoutes(sender, repository, action);
    case 'read-settings':
      return sender.send(repository, [{ name: 'read-settings' }, { name: 'read' }]);
    case 'act-as':
      return actingRoutes(sender, admin, action.user ?? choose.text('user', checkout.names.user));
    case 'add-user-to-group': {
      const {
        group = choose.text('group', checkout.names.group),
        member = choose.text('member', checkout.names.user),
      } = action;
      return joiningRoutes(sender, admin, group, member);
    }
    case 'add-key':
    case 'remove-key':
    case 'set-password':
      return siteRoutes(sender, admin, {
        name: action.name,
        user: action.user ?? sender.person.name,
      });
    default:
      return commandRoutes(sender, isOnSite(action.name) ? admin : repository, action);
  }
}

function commandRoutes(
  sender: Sender,
  repository: Open<Repository>,
  action: Open<Action>,
): Route[] {
  const { name } = action;
  // The site cannot run without gitano-admin, and a repository that has just been renamed is there already.
  const isBarred =
    (['remove-repository', 'rename-repository'].includes(name) &&
      repository.name === ADMIN_REPOSITORY) ||
    (name === 'create-repository' && !repository.isNew && typeof repository.name !== 'string');
  if (isBarred || !isCommand(name)) return [];
  const { value: request, when = TRUE } = withArguments(sender, action);
  if (isOnSite(name)) return provided(when, siteRoutes(sender, repository, request));
  const isChosen = 'to' in request && name !== 'restore' && Reflect.get(action, 'to') === undefined;
  return provided(
    all(when, isChosen ? not(equal(request.to, repository.name)) : TRUE),
    sender.send(repository, [request]),
  );
}

type RefAction = Extract<Open<Action>, { name: Move | 'merge' | 'rewrite' }>;

function refRoutes(sender: Sender, repository: Open<Repository>, action: RefAction): Route[] {
  const { name, ref = sender.choose.text('ref', REFS) } = action;
  const isPlain = 'isPlain' in action && action.isPlain === true;
  const moving =
    (move: Move) =>
    (by: Sender, place = repository): Route[] =>
      pushes(by, place, { move, ref, isPlain, isMerge: name === 'merge' });
  const [creating, deleting] = [moving('create'), moving('delete')];
  const removing = (by: Sender): Route[] =>
    commandRoutes(by, repository, { name: 'remove-repository' });
  const renaming = (by: Sender): Route[] =>
    commandRoutes(by, repository, { name: 'rename-repository' });
  const vacating = (by: Sender): Route[] => [...removing(by), ...renaming(by)];
  const remaking = (by: Sender): Route[] =>
    by.send({ name: repository.name }, [{ name: 'create-repository' }]);
  // Gitano makes the admin ref itself, so it is never there to be created.
  const isOrdinary = not(equal(ref, ADMIN_REF));
  const isChosen = typeof ref !== 'string' && ref.isChoice;

  if (name === 'create')
    return provided(isChosen ? isOrdinary : TRUE, [
      ...creating(sender),
      ...copyRoutes(sender, repository),
    ]);
  if (name === 'delete') return deleting(sender);
  if (name === 'fast-forward' || name === 'merge') return moving('fast-forward')(sender);
  const forcing = moving('force-push')(sender);
  if (name === 'rewrite')
    return provided(isChosen ? is(ref, either(BRANCHES, TAGS)) : TRUE, [
      ...forcing,
      ...deleting(sender),
      ...sender.inTurn(vacating, remaking),
    ]);
  return [
    ...forcing,
    ...provided(isOrdinary, [
      ...sender.inTurn(
        (by) => deleting(by),
        (by) => creating(by),
      ),
      ...sender.inTurn(vacating, remaking, (by, [, made]) => {
        const creator = made?.login.as?.name ?? sender.person.name;
        return creating(by, { name: repository.name, creator, settings: firstSettings(creator) });
      }),
    ]),
  ];
}

/** A copy has the refs, files, settings and rules of its source, and no rule is asked about them. */
function copyRoutes(sender: Sender, repository: Open<Repository>): Route[] {
  const { name, isNew, creator } = repository;
  if (!isNew) return [];
  const { checkout, choose, person } = sender;
  const source = { ...repository, name: choose.text('source', called(REPOSITORIES, 'source')) };
  const isOwn = creator === undefined ? TRUE : equal(creator, person.name);
  return provided(
    all(
      isOwn,
      not(equal(source.name, name)),
      not(is(source.name, oneOf(checkout.repositoryNames))),
    ),
    sender.send(source, [{ value: { name: 'fork', to: name }, restsOnOpen: true }]),
  );
}

/** The `config` command, with each spelling of the key that the rules can tell apart, and then a push. */
function configRoutes(
  sender: Sender,
  repository: Open<Repository>,
  action: Extract<Open<Action>, { name: 'configure' | 'unset' }>,
): Route[] {
  const { name, key } = action;
  const mayUnset = !('value' in action) || action.value === undefined;
  const hasSpellings = key !== undefined && sender.checkout.rulesIn(repository).looksAt(/^key$/);
  const endings = hasSpellings && is(key, regex('\\*$')) !== TRUE ? LIST_ENDINGS : [];
  const keys = [key, ...endings.map((ending) => between('', key as Text, ending))];
  const commands = unique([name, ...(mayUnset ? (['unset'] as const) : [])]).flatMap((command) =>
    keys.map((one) => withArguments(sender, { ...action, name: command, key: one })),
  );
  return [...sender.send(repository, commands), ...settingRoutes(sender, repository, mayUnset)];
}
