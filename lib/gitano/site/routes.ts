// Every route to an effect, the plainest first.

import { isOnSite, type Action, type Move, type Request } from '../../model/action';
import { BRANCHES, PATHS, REFS, TAGS } from '../../model/git-names';
import { unique } from '../../model/lists';
import {
  all,
  any,
  equal,
  FALSE,
  is,
  not,
  TRUE,
  truth,
  type Formula,
} from '../../model/logic/formula';
import { either } from '../../model/logic/language';
import { called } from '../../model/logic/names';
import type { Open, Text } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import { needing } from '../../model/routes';
import type { Route } from '../../model/site';
import { ADMIN_REF, ADMIN_REPOSITORY, LIST_ENDINGS, OWNER } from '../vocabulary';
import { actingRoutes, joiningRoutes, siteRoutes } from './account-routes';
import { withArguments } from './arguments';
import { pushes } from './contents';
import { fileRoutes, settingRoutes } from './file-routes';
import { hidingRoutes } from './grafts';
import { between, REPOSITORIES } from './names';
import { isCommand } from './operations';
import type { Option, Sender } from './sender';
import { commandsWithEffect } from './side-effects';
import { firstSettings, settingsIn } from './settings';

export const routesTo = (
  sender: Sender,
  repository: Open<Repository>,
  action: Open<Action>,
): Route[] => [
  ...ownRoutes(sender, repository, action),
  ...sideEffectRoutes(sender, repository, action).map((route) => ({
    ...route,
    restsOnOpen: true,
    provesCan: FALSE,
  })),
];

/** Other commands that come to the same. As with chains, they count only in a full claim. */
function sideEffectRoutes(
  sender: Sender,
  repository: Open<Repository>,
  action: Open<Action>,
): Route[] {
  if (action.name === 'rename-repository')
    return sender.inTurn(
      (by) => commandRoutes(by, repository, { name: 'fork', to: action.to }),
      (by) => commandRoutes(by, repository, { name: 'remove-repository' }),
    );
  if (action.name === 'remove-repository')
    return sender.inTurn((by) => commandRoutes(by, repository, { name: 'rename-repository' }));
  if (!isOnSite(action.name)) return [];
  return sender.inTurn((by) =>
    commandsWithEffect(by, action).flatMap(([command, when]) => {
      const { value, when: isFree = TRUE } = withArguments(by, command);
      const isPossible = all(when, isFree);
      if (isPossible === FALSE) return [];
      return needing(isPossible, by.send(by.checkout.adminFor(repository), [value]));
    }),
  );
}

function ownRoutes(sender: Sender, repository: Open<Repository>, action: Open<Action>): Route[] {
  const { choose, checkout } = sender;
  const admin = checkout.adminFor(repository);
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
  if (isOnSite(name)) return needing(when, siteRoutes(sender, repository, request));
  const isChosen = 'to' in request && name !== 'restore' && Reflect.get(action, 'to') === undefined;
  return needing(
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
  const vacating = (by: Sender): Route[] => vacatingRoutes(by, repository);
  const remaking = (by: Sender): Route[] =>
    by.send({ name: repository.name }, [{ name: 'create-repository' }]);
  // The refs go with the repository, though no rule is asked about them.
  const removing = (): Route[] =>
    commandRoutes(sender, repository, { name: 'remove-repository' }).map((route) => ({
      ...route,
      restsOnOpen: true,
      provesCan: FALSE,
    }));
  // Gitano makes the admin ref itself, so it is never there to be created.
  const isOrdinary = not(equal(ref, ADMIN_REF));
  const isChosen = typeof ref !== 'string' && ref.isChoice;

  if (name === 'create')
    return needing(isChosen ? isOrdinary : TRUE, [
      ...creating(sender),
      ...copyRoutes(sender, repository),
    ]);
  if (name === 'delete') return [...deleting(sender), ...removing()];
  if (name === 'fast-forward' || name === 'merge') return moving('fast-forward')(sender);
  const forcing = moving('force-push')(sender);
  if (name === 'rewrite')
    return needing(isChosen ? is(ref, either(BRANCHES, TAGS)) : TRUE, [
      ...forcing,
      ...deleting(sender),
      ...removing(),
      ...sender.inTurn(vacating, remaking),
      ...hidingRoutes(sender, repository, ref),
    ]);
  return [
    ...forcing,
    ...needing(isOrdinary, [
      ...sender.inTurn(
        (by) => deleting(by),
        (by) => creating(by),
      ),
      ...sender.inTurn(vacating, remaking, (by, [, made]) => {
        const creator = made?.login.as?.name ?? sender.person.name;
        return creating(by, { name: repository.name, creator, settings: firstSettings(creator) });
      }),
    ]),
    ...replacingRoutes(sender, repository),
    ...hidingRoutes(sender, repository, ref),
  ];
}

const vacatingRoutes = (sender: Sender, repository: Open<Repository>): Route[] =>
  (['remove-repository', 'rename-repository'] as const).flatMap((name) =>
    commandRoutes(sender, repository, { name }),
  );

/** Another repository, which may be in the graveyard, and is otherwise like this one. */
const sourceFor = ({ choose, person }: Sender, repository: Open<Repository>): Open<Repository> => ({
  ...repository,
  name: choose.text('source', called(REPOSITORIES, 'source')),
  isNew: true,
  creator: repository.creator ?? person.name,
});

/**
 * The source comes to have the name, with its refs, files, settings and rules, and no rule is asked
 * about those. A rename would do it too, but whoever may rename may copy.
 */
function bringingRoutes(sender: Sender, source: Open<Repository>, to: Text): Route[] {
  const isRemovable = not(equal(source.name, ADMIN_REPOSITORY));
  return needing(
    not(equal(source.name, to)),
    sender.send(source, [
      { value: { name: 'fork', to }, restsOnOpen: true },
      { value: { name: 'restore', to }, restsOnOpen: true, when: isRemovable },
    ]),
  );
}

/** The repository is taken away, and another is brought in its place. */
const replacingRoutes = (
  sender: Sender,
  repository: Open<Repository>,
  source = sourceFor(sender, repository),
): Route[] =>
  sender.inTurn(
    (by) => vacatingRoutes(by, repository),
    (by) => bringingRoutes(by, source, repository.name),
  );

const isMakerOf = ({ person }: Sender, { isNew, creator }: Open<Repository>): Formula =>
  all(truth(isNew === true), equal(creator ?? person.name, person.name));

/** What the source holds gets into the repository, as that is made or by replacing it. */
const copyRoutes = (
  sender: Sender,
  repository: Open<Repository>,
  source = sourceFor(sender, repository),
): Route[] => [
  ...needing(isMakerOf(sender, repository), bringingRoutes(sender, source, repository.name)),
  ...replacingRoutes(sender, repository, source),
];

/** A setting is made elsewhere, by the person or by anyone, and comes with a copy. */
function copiedSettingRoutes(
  sender: Sender,
  repository: Open<Repository>,
  { value: request, when = TRUE }: Option<Open<Request>>,
): Route[] {
  const source = sourceFor(sender, repository);
  const { key, value } = request as { key: Text; value?: Text };
  const values = value === undefined ? [] : [value];
  const having =
    typeof key === 'string'
      ? { ...source, settings: { ...settingsIn(source), [key]: values } }
      : source;
  return needing(when, [
    ...needing(
      isMakerOf(sender, repository),
      sender.inTurn(
        (by) => by.send(source, [request]),
        (by) => bringingRoutes(by, having, repository.name),
      ),
    ),
    ...copyRoutes(sender, repository, having),
  ]);
}

/** `create` takes the owner, and no rule is asked about that setting. */
function owningRoutes(
  sender: Sender,
  repository: Open<Repository>,
  { value: request, when = TRUE }: Option<Open<Request>>,
): Route[] {
  if (request.name !== 'configure') return [];
  const { key, value: owner } = request;
  const isUser = any(sender.checkout.people.hasAccount(owner), equal(owner, sender.person.name));
  const creating = (by: Sender): Route[] =>
    by.send({ name: repository.name }, [
      { value: { name: 'create-repository', owner }, restsOnOpen: true },
    ]);
  return needing(all(when, equal(key, OWNER), isUser), [
    ...needing(isMakerOf(sender, repository), creating(sender)),
    ...sender.inTurn((by) => vacatingRoutes(by, repository), creating),
  ]);
}

/** The `config` command, with each spelling of the key that the rules can tell apart, and then a push, a copy or a creation. */
function configRoutes(
  sender: Sender,
  repository: Open<Repository>,
  action: Extract<Open<Action>, { name: 'configure' | 'unset' }>,
): Route[] {
  const { name, key } = action;
  const mayUnset = !('value' in action) || action.value === undefined;
  const hasSpellings = key !== undefined && sender.checkout.rulesIn(repository).looksAt(/^key$/);
  const plain = typeof key === 'string' ? key.replace(/\.(\*|i_\d+)$/, '') : key;
  const keys = hasSpellings
    ? unique([key, plain, ...LIST_ENDINGS.map((ending) => between('', plain as Text, ending))])
    : [key];
  const commands = unique([name, ...(mayUnset ? (['unset'] as const) : [])]).flatMap((command) =>
    keys.map((one) => withArguments(sender, { ...action, name: command, key: one })),
  );
  return [
    ...sender.send(repository, commands),
    ...settingRoutes(sender, repository, mayUnset),
    ...copiedSettingRoutes(sender, repository, withArguments(sender, action)),
    ...owningRoutes(sender, repository, withArguments(sender, action)),
  ];
}
