import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join as joinPath, relative } from 'node:path';
import type { Command } from 'commander';
import { join } from '../../support/report/join';
import { policyPage } from '../../support/report/page';
import { replaceFile, REPORTS, writeRedPage } from '../../support/report/red-reports';
import { scenariosIn, type Results, type State } from '../../support/report/results';
import { summarise } from '../../support/report/step-summary';
import { tally, untried, verdictOn } from '../../support/report/verdict';
import { subcommand } from './options';
import { report } from './output';

export function addCommand(program: Command): void {
  subcommand(
    program,
    'report',
    "join the results of a run's shards into one policy page",
    'report shard-1/ shard-2/',
  )
    .argument('<results...>', "each shard's reports folder, or the results.json in it")
    .option('--out <file>', 'where the page goes', REPORTS.page)
    .action((paths: string[], { out }: { out: string }) => {
      if (!/\.html?$/.test(out))
        throw new Error(
          `--out names the page itself, so end it in .html, as in ${joinPath(out, 'index.html')}.`,
        );
      try {
        writePage(joinAll(paths), out, logsBeside(paths, out));
      } catch (error) {
        writeRedPage(out, (error as Error).message);
        throw error;
      }
    });
}

function writePage(results: Results, out: string, logs: string[]): void {
  replaceFile(out, policyPage(results, logs));
  summarise(results);
  const { tone, headline } = verdictOn(results);
  const scenarios = scenariosIn(results.features);
  const lines = [
    `${headline}: ${tally(scenarios)}.`,
    ...untried(results),
    `The policy page is ${out}.`,
  ];
  const has = (wanted: State): boolean => scenarios.some(({ state }) => state === wanted);
  // What no shard selected may be a shard that was lost.
  const isFinding = tone === 'failed' || has('unselected') || !has('proved');
  report(false, {}, lines, isFinding);
}

function joinAll(paths: string[]): Results {
  let all: Results | undefined;
  for (const path of paths) {
    try {
      all = all ? join(all, read(path)) : read(path);
    } catch (error) {
      throw new Error(`${path} cannot be joined: ${(error as Error).message}`, { cause: error });
    }
  }
  return all as Results;
}

const resultsAt = (path: string): string | undefined =>
  [path, joinPath(path, 'results.json'), joinPath(path, REPORTS.results)].find(
    (one) => existsSync(one) && statSync(one).isFile(),
  );

/** The shards' own logs, as seen from the page. */
const logsBeside = (paths: string[], page: string): string[] =>
  paths
    .map((path) => joinPath(dirname(resultsAt(path) ?? path), basename(REPORTS.html)))
    .filter((log) => existsSync(log))
    .map((log) => relative(dirname(page), log));

function read(path: string): Results {
  const file = resultsAt(path);
  const cure = `Give the ${REPORTS.results} that a run wrote, or its folder.`;
  if (!file) throw new Error(`there are no results there. ${cure}`);
  let results: Partial<Results & { abandoned: string }> | undefined;
  try {
    results = JSON.parse(readFileSync(file, 'utf8')) as typeof results;
  } catch {
    throw new Error(`it is not JSON, or was cut short. ${cure}`);
  }
  if (results?.abandoned) throw new Error(`that run tested nothing. ${results.abandoned}`);
  if (results?.version !== 1 || !results.site || !Array.isArray(results.features))
    throw new Error(`these are not the results of this version of gitano-acl. ${cure}`);
  return results as Results;
}
