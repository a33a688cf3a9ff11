import { ADMIN_REF } from '../../lib/gitano/vocabulary';
import { fetchFiles } from '../clients/files';
import { scratchFolder } from '../run/scratch';
import type { Target } from '../run/target';
import type { Circumstances, SiteRules } from '../site-rules/site-rules';
import type { Ssh } from '../ssh/ssh';
import type { Ledger } from './ledger';

type OfRepository = Pick<Circumstances, 'settings' | 'ownRules'>;

/** Finds out what the rules can see of a scenario, asking the server only for what they use. */
export class CircumstanceReader {
  /** Who created each repository. All names here are the server's. */
  readonly creators = new Map<string, string>();
  private readonly known = new Map<string, Promise<OfRepository>>();
  /** A new repository has no rules of its own. */
  private mayHaveOwnRules = false;

  constructor(
    private readonly target: Target,
    private readonly ledger: Ledger,
    private readonly admin: Ssh,
  ) {}

  async of(repository: string, rules: SiteRules): Promise<Circumstances> {
    const memberships = this.ledger.memberships();
    const details = this.known.get(repository) ?? this.read(repository, rules);
    this.known.set(repository, details);
    details.catch(() => this.known.delete(repository));
    return { memberships, creator: this.creators.get(repository), ...(await details) };
  }

  /** Some repository's settings, or its rules too, may have changed. */
  forget(what: 'settings' | 'rules'): void {
    this.known.clear();
    this.mayHaveOwnRules ||= what === 'rules';
  }

  private async read(repository: string, rules: SiteRules): Promise<OfRepository> {
    const { server, sandbox } = this.target;
    const isSites = !sandbox && this.ledger.stateOf('repository', repository) === 'site';
    const [shown, fetched] = await Promise.all([
      rules.usesSettings ? server.command(this.admin, ['config', repository, 'show']) : undefined,
      rules.usesOwnRules && (this.mayHaveOwnRules || isSites)
        ? fetchFiles(server, this.admin, { repository, ref: ADMIN_REF, scratch: scratchFolder() })
        : undefined,
    ]);
    const lines =
      shown?.outcome === 'allowed' ? [...shown.said.matchAll(/^(?:\[.*?\] )?(\S+): ?(.*)$/gm)] : [];
    return {
      settings: lines.map(([, key = '', value = '']) => [key, value]),
      ownRules: [...(fetched?.files ?? [])].filter(([path]) => path.endsWith('.lace')),
    };
  }
}
