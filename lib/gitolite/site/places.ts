// Finds the line of the conf behind a rule or a setting.
import type { Files } from '../../model/question';
import { readConf, type ConfigLine } from '../conf/statements';
import type { Compiled } from '../engine/oracle';
import type { Court } from './judge';

export function placeFinder(files: Files, places: Compiled['places']): Court['placeOf'] {
  let configLines: ConfigLine[] | undefined;
  return (wanted) => {
    const lines = (): ConfigLine[] =>
      (configLines ??= readConf(files).filter((line) => line.kind === 'config'));
    const isSetting = ({ key, value }: ConfigLine): boolean =>
      typeof wanted === 'object' &&
      key === wanted.key &&
      value === wanted.bearing.settings.get(key);
    const isOwn = (line: ConfigLine): boolean =>
      typeof wanted === 'object' &&
      [wanted.bearing.name, ...wanted.bearing.groups].some((name) =>
        line.repo?.names.includes(name),
      );
    const candidates = typeof wanted === 'number' ? [] : lines().filter(isSetting);
    const place =
      typeof wanted === 'number'
        ? places.get(String(wanted))
        : (candidates.findLast(isOwn) ?? candidates.at(-1));
    return place
      ? { decidedBy: `${place.file}:${place.line}`, reason: place.text }
      : { decidedBy: 'the conf' };
  };
}
