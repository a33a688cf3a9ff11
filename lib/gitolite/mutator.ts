// What `coverage` and `mutate` need of Gitolite.

import { uniqueBy } from '../model/lists';
import type { Mutator } from '../model/mutant';
import { readConf } from './conf/statements';
import { confMutants, extraConfAllows } from './mutants';

export const mutator: Mutator = {
  rules: ({ files }) =>
    uniqueBy(
      readConf(files).flatMap(({ kind, file, line, text }) =>
        kind === 'rule'
          ? {
              file,
              line,
              text,
              ...(/\sVREF\/(?!NAME\/)/.test(text) && { isOpaque: true as const }),
            }
          : [],
      ),
      ({ file, line }) => `${file}:${line}`,
    ),

  mutants: ({ files }, withExtraAllows) => [
    ...confMutants(files),
    ...(withExtraAllows ? extraConfAllows() : []),
  ],
};
