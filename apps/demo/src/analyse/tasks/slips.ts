// A reader sees columns, and cannot know which field led to one. Its errors get that advice here.
import { catalogue, type CommonOptions, DpbootError, readCsv, type Statistic } from 'dpboot';

/** The error, tied to the field that is likeliest to be at fault. */
export function withAdvice(error: unknown, statistics: readonly Statistic[]): unknown {
  if (!(error instanceof DpbootError)) return error;
  for (const statistic of statistics) {
    const [argument, message] = onName(error, statistic) ?? onLevel(error, statistic) ?? [];
    if (message) return new DpbootError(error.code, message, { argument, cause: error });
  }
  return error;
}

/** Columns are chosen from lists, so only an expression can name one that is not there. */
function onName({ code, message }: DpbootError, { settings }: Statistic): string[] | undefined {
  const name = /no column "(.*?)"\. The columns/.exec(message)?.[1];
  if (code !== 'UNKNOWN_COLUMN' || name === undefined) return undefined;
  const { where = '', derive = {} } = settings as CommonOptions;
  const isIn = (text: string): boolean =>
    text.includes(`\`${name}\``) || text.split(/[^\p{L}\d_$]+/u).includes(name);
  if (![where, ...Object.values(derive)].some(isIn)) return undefined;
  const advice = `there is no column “${name}”. Mend its spelling, or if it is a value write "${name}"`;
  return [isIn(where) ? 'where' : 'derive', advice];
}

/** A column is read as yes or no when no level of it is named, so a category needs the level. */
function onLevel({ code, message }: DpbootError, statistic: Statistic): string[] | undefined {
  const { name, settings } = statistic;
  const level = catalogue
    .find((entry) => entry.name === name)
    ?.settings.find(({ kind, key }) => kind === 'level' && !(key in settings));
  if (code !== 'INVALID_DATA' || level?.kind !== 'level') return undefined;
  if (!message.includes(`column ${JSON.stringify(settings[level.of])}`)) return undefined;
  const advice = `For a category, give one of its levels as “${level.label}”, or estimate Shares`;
  return [level.key, `${message.split(/\. (?=[A-Z])/)[0]}. ${advice}`];
}

/** Refuses an expression that names no column, by reading a header with no rows under it. */
export async function checkNames(statistic: Statistic, names: readonly string[]): Promise<void> {
  const header = names.map((name) => `"${name.replaceAll('"', '""')}"`).join(',');
  const options = { columns: statistic.columns, delimiter: ',', headerLine: 1 };
  await readCsv(new Blob([`${header}\n`]), options).catch((error: unknown) => {
    const advised = withAdvice(error, [statistic]);
    if (advised !== error) throw advised;
  });
}
