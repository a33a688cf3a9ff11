import { kindWords } from './kind-words';
import { CannotBeWorkedOut } from './pattern';
import type { Question } from './question';
import type { Site } from './site';
import { survey } from './survey';

/** For `explain`: the refs on which the same rule gives the same verdict, if they can be worked out. */
export async function kindNote(
  site: Site,
  { person, repository, action }: Question,
): Promise<string[]> {
  try {
    const verbs = [{ name: action.name, subject: 'ref' as const }];
    const { repositories } = await survey([site], {
      people: [person],
      repositories: [repository],
      verbs,
    });
    const actions = repositories[0]?.rows[0]?.actions ?? [];
    const [own, ...others] = await site.ask(
      [action, ...actions].map((one) => ({
        person,
        repository,
        action: { ...one, way: action.way },
      })),
    );
    const alike = actions.filter(
      (_, at) => others[at]?.allowed === own?.allowed && others[at]?.decidedBy === own?.decidedBy,
    );
    const kinds = alike.flatMap(({ kind }) => kind ?? []);
    return kinds.length > 0 ? [`The same goes for ${kindWords(kinds)}.`] : [];
  } catch (error) {
    if (error instanceof CannotBeWorkedOut) return [];
    throw error;
  }
}
