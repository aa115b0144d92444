import type { CatalogueEntry, Setting } from '@dpboot/mechanisms';
import type { Option } from 'commander';
import { flagOf, gather, syntaxOf, writeSetting } from '../../recipes/setting-syntax.js';
import { quote } from '../../recipes/shell.js';
import { flag, listFlag } from './flags.js';

/** A statistic's flags under their headings, the options that their values give, and an example. */
export function statisticFlags(
  entry: CatalogueEntry,
  isOptional: (setting: Setting) => boolean = () => false,
): {
  groups: Record<string, Option[]>;
  readonly settingsOf: (values: object) => Record<string, unknown>;
  example: string;
} {
  const settings = [...entry.settings, ...entry.common];
  const options = settings.map((setting) => {
    const { placeholder, hint, isRepeated, read } = syntaxOf(setting);
    const help = hint ? `${setting.help}; ${hint}` : setting.help;
    const option = (isRepeated ? listFlag : flag)(
      `${flagOf(setting.key)} <${placeholder}>`,
      help,
      read,
    );
    return option.makeOptionMandatory(!(setting.optional || isRepeated || isOptional(setting)));
  });
  return {
    groups: {
      Statistic: options.slice(0, entry.settings.length),
      'Who counts, and how': options.slice(entry.settings.length),
    },
    settingsOf(values) {
      const entries = settings.map((setting, index): [string, unknown] => {
        const value = (values as Record<string, unknown>)[options[index].attributeName()];
        if (!syntaxOf(setting).isRepeated) return [setting.key, value];
        const items = value ?? (setting.kind === 'features' ? [] : undefined);
        return [setting.key, items && gather(flagOf(setting.key), items as [string, unknown][])];
      });
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    },
    example: settings
      .flatMap((setting) => writeSetting(setting, entry.example[setting.key]))
      .map(quote)
      .join(' '),
  };
}
