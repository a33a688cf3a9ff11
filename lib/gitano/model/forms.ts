// Once it is known who asks and where, little is left of the rules, and most people in most
// repositories leave the same. Each such form is worked out once.
import { cached } from '../../model/lists';
import type { Pattern } from '../../model/pattern';
import {
  fillIn,
  isMove,
  WHO,
  type Person,
  type Question,
  type Repository,
  type Verdict,
} from '../../model/question';
import type { Subject } from '../../model/site';
import { factsOf, type Caller } from '../facts';
import { keysOf, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { VARIABLES } from '../variables';
import { ADMIN_REF, ADMIN_REPOSITORY, BYPASS, isActionKey } from '../vocabulary';
import type { GitanoSite } from './index';
import { signatureOf } from './inquiry';
import { callerOf, isPersonal, repositoryFor } from './requests';
import type { Ruleset } from './ruleset';
import { ON_SITE } from './verbs';

interface Form {
  verdicts: Map<string, Verdict>;
  patterns: Map<Subject, Pattern[]>;
}

/** One person in one repository. */
interface Visit {
  person: Person;
  repository: Repository;
  facts: Record<string, Facts[string]>;
  /** The matches that relate the ref to the person or the repository. */
  onRef: Match[];
  /** Whether `as` is shut to them, so that no other user's rights count. */
  isAlone: boolean;
  form: Form;
}

const READ = { name: 'read' };
const CREATE = { name: 'create-repository' };

export class Forms {
  private readonly forms = new Map<Ruleset, Map<string, Form>>();
  private readonly alone = new Map<Ruleset, WeakMap<Person, boolean>>();
  /** Questions come a person and a repository at a time. */
  private last?: Visit;

  constructor(private readonly site: GitanoSite) {}

  patterns(
    person: Person,
    repository: Repository,
    subject: Subject,
    work: () => Pattern[],
  ): Pattern[] {
    const visit = this.visit(person, repository);
    return visit ? cached(visit.form.patterns, subject, work) : work();
  }

  verdict({ person, repository, action }: Question, work: () => Verdict): Verdict {
    const { name, ref = ADMIN_REF, target, value, door, way } = action;
    const isElsewhere = Object.hasOwn(ON_SITE, name) || [CREATE.name, 'multimail'].includes(name);
    const visit = way || isElsewhere ? undefined : this.visit(person, repository);
    if (!visit) return work();
    const { form, facts, onRef, isAlone } = visit;
    const rules = this.site.rulesIn(repository);
    // A rename also depends on what the person may create.
    const renaming = (): Facts => ({ ...facts, operation: 'renamerepo', ref: undefined });
    if (name === 'rename-repository' && (!isAlone || rules.decide(renaming()).allowed))
      return work();

    facts.ref = fillIn(ref, person.name);
    // A name in the action, or a ref that is yet to be chosen, may meet a match for one person and not for the next.
    const isByName =
      (target ?? value) !== undefined ||
      ref.includes(WHO) ||
      (action.ref === undefined && (isMove(name) || name === 'change-file'));
    const who = isByName ? person.name : signatureOf(onRef, facts, isBesideRef);
    const key = JSON.stringify([name, action.ref, target, value, door, who]);
    const known = cached(form.verdicts, key, work);
    const through = known.way?.through;
    if (!known.way || !through) return known;
    const here = fillIn(repository.name, person.name);
    return { ...known, way: { ...known.way, through: { ...through, repository: here } } };
  }

  /** Undefined where more than the form counts. */
  private visit(person: Person, repository: Repository): Visit | undefined {
    if (this.last?.person === person && this.last.repository === repository) return this.last;
    const { site } = this;
    const rules = site.rulesIn(repository);
    const { name, settings } = repositoryFor(repository, person.name);
    if (name === ADMIN_REPOSITORY || person.name === BYPASS || rules.looksAt(VARIABLES.keyTag.keys))
      return undefined;

    const caller = callerOf(site, { person, action: READ }, { words: '' });
    const factsAs = (actual?: Caller): Facts =>
      factsOf({ operation: '', repository: name, config: settings, caller: { ...caller, actual } });
    const facts = { ...factsAs() };
    const isAlone = person.isPublic === true || this.isAlone(person, rules, () => factsAs(caller));
    const isUnknown = (key: string): boolean =>
      isActionKey(key) || (person.isPublic === true && key === 'source');
    const left = (known: Facts, isOpen: (key: string) => boolean): [string, Match[]] => {
      const open = rules.open(known, isOpen);
      // A rule that cannot hold may still be an error.
      const matches = rules.mayFail ? rules.matches : open.matches;
      const onRef = matches.filter(isOnRef);
      const parts = [
        open.shape,
        signatureOf(
          matches.filter((match) => !isOnRef(match)),
          known,
          isOpen,
        ),
        signatureOf(onRef, known, (key) => isOpen(key) || key === 'user'),
      ];
      return [parts.join(), onRef];
    };
    const [own, onRef] = left(facts, isUnknown);
    const asOthers = (): string[] => [
      person.name,
      left(factsAs(caller), isUnknown)[0],
      left(factsAs(caller), (key) => isUnknown(key) || /^(user|group)$/.test(key))[0],
    ];
    const isMade = repository.toCome && repository.creator === WHO;
    const signature = [
      own,
      isAlone || asOthers(),
      person.isPublic,
      // A pattern is kept as a function of the person's name, which it fills into these.
      isPersonal(repository) && JSON.stringify([repository.name, repository.settings]),
      !isMade || site.verdictOn({ person, repository, action: CREATE }).allowed,
      ...(repository.rules?.keys() ?? []),
    ].join();
    const forms = cached(this.forms, rules, () => new Map<string, Form>());
    const form = cached(forms, signature, () => ({ verdicts: new Map(), patterns: new Map() }));
    return (this.last = { person, repository, facts, onRef, isAlone, form });
  }

  private isAlone(person: Person, rules: Ruleset, facts: () => Facts): boolean {
    const known = cached(this.alone, rules, () => new WeakMap<Person, boolean>());
    if (!known.has(person))
      known.set(person, !rules.open(facts(), (key) => !/^as_(user|group)$/.test(key)).mayAllow);
    return known.get(person) as boolean;
  }
}

const isBesideRef = (key: string): boolean => key !== 'ref' && isActionKey(key);

const isOnRef = (match: Match): boolean =>
  match.key === 'ref' &&
  keysOf(match).length > 1 &&
  keysOf(match)
    .slice(1)
    .every((key) => !isActionKey(key) && key !== 'source');
