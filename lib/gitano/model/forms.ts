// On a large site, most people in most repositories look alike to the rules, but for their names.
// Each such form is worked out once.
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
import { factsOf } from '../facts';
import { keysOf, type Facts } from '../lace/match';
import type { Match } from '../lace/syntax';
import { involves, VARIABLES } from '../variables';
import { ADMIN_REF, ADMIN_REPOSITORY, BYPASS, isActionKey } from '../vocabulary';
import type { GitanoSite } from './index';
import { signatureOf } from './inquiry';
import { callerOf, isPersonal } from './requests';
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
  form?: Form;
}

const READ = { name: 'read' };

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
    const { form, isAlone } = this.visit(person, repository);
    return form && isAlone ? cached(form.patterns, subject, work) : work();
  }

  verdict({ person, repository, action }: Question, work: () => Verdict): Verdict {
    const { form, facts, onRef, isAlone } = this.visit(person, repository);
    const { name, ref = ADMIN_REF, target, value, door } = action;
    const isByName =
      (action.way ?? target ?? value) !== undefined ||
      Object.hasOwn(ON_SITE, name) ||
      ['create-repository', 'change-file', 'multimail'].includes(name) ||
      (isMove(name) && action.ref === undefined);
    if (!form || isByName) return work();
    facts.ref = fillIn(ref, person.name);
    // A ref with the person's name in it may meet any match for one person and not for the next.
    const telling = ref.includes(WHO)
      ? this.site.rulesIn(repository).matches.filter((match) => involves(match, VARIABLES.ref.keys))
      : onRef;
    const key = `${name} ${ref} ${door} ${signatureOf(telling, facts, isBesideRef)}`;
    const known = form.verdicts.get(key);
    if (!known) {
      const verdict = work();
      // A rename also depends on what the person may create.
      const renaming = (): Facts => ({ ...facts, operation: 'renamerepo', ref: undefined });
      const mayRename =
        name === 'rename-repository' && this.site.rulesIn(repository).decide(renaming()).allowed;
      if (!mayRename && (isAlone || (verdict.allowed && !verdict.way)))
        form.verdicts.set(key, verdict);
      return verdict;
    }
    const { way } = known;
    return way?.through
      ? { ...known, way: { ...way, through: { ...way.through, repository: repository.name } } }
      : known;
  }

  private visit(person: Person, repository: Repository): Visit {
    if (this.last?.person === person && this.last.repository === repository) return this.last;
    const rules = this.site.rulesIn(repository);
    const caller = callerOf(this.site, { person, action: READ }, { words: '' });
    const request = { operation: '', repository: repository.name, config: repository.settings };
    const facts = { ...factsOf({ ...request, caller }) };
    const isAlone =
      person.isPublic === true ||
      this.isAlone(person, rules, () =>
        factsOf({ ...request, caller: { ...caller, actual: caller } }),
      );
    const onRef = rules.matches.filter(isOnRef);
    this.last = { person, repository, facts, onRef, isAlone };
    const isSpecial =
      repository.toCome !== undefined ||
      repository.name === ADMIN_REPOSITORY ||
      isPersonal(repository) ||
      person.name === BYPASS ||
      rules.looksAt(VARIABLES.keyTag.keys);
    if (isSpecial) return this.last;

    const isUnknown = (key: string): boolean =>
      isActionKey(key) || (person.isPublic === true && key === 'source');
    const signature = [
      signatureOf(
        rules.matches.filter((match) => !isOnRef(match)),
        facts,
        isUnknown,
      ),
      signatureOf(onRef, facts, (key) => isUnknown(key) || key === 'user'),
      isAlone,
      person.isPublic,
      ...(repository.rules?.keys() ?? []),
    ].join();
    const forms = cached(this.forms, rules, () => new Map<string, Form>());
    this.last.form = cached(forms, signature, () => ({ verdicts: new Map(), patterns: new Map() }));
    return this.last;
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
