import { DpbootError, showValue } from '@dpboot/numeric';

const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g;
/** Quotes that the parser leaves: after a space, single or curly, or Excel's ="007". */
const QUOTED = /^(?:=?"([^"]*)"|'([^']*)'|“([^”]*)”)$/;
/** ASCII with no space or quote, which most cells are, and which needs no tidying. */
const PLAIN = /^[!#-&(-~]*$/;

/** Text without what a person would not see in it, or would not count as part of it. */
export function tidy(text: string): string {
  if (PLAIN.test(text)) return text;
  const plain = text.replace(INVISIBLE, '').replace(/\s+/g, ' ').trim().normalize('NFC');
  const quoted = QUOTED.exec(plain);
  return quoted ? (quoted[1] ?? quoted[2] ?? quoted[3]).trim() : plain;
}

/** The same for all spellings of a word. Going through upper case makes ß and SS agree. */
export function fold(text: string): string {
  if (PLAIN.test(text)) return text.toLowerCase();
  // Only full-width forms are narrowed. Normalising all compatible ones would turn 10² into 102.
  const narrow = text.replace(/[！-～]/g, (character) => character.normalize('NFKC'));
  return tidy(narrow).replace(/[‘’]/g, "'").toUpperCase().toLowerCase().replaceAll('i\u0307', 'i');
}

/** Field names also lose a comment mark before them, and the choice of space, - or _. */
function foldName(name: string): string {
  return fold(name)
    .replace(/^# ?(?=.)/, '')
    .replace(/[ _-]+/g, ' ');
}

/** The places of the names that are closest to `name`: none, one, or several that tie. */
export function findName(name: string, names: readonly string[]): number[] {
  for (const key of [tidy, fold, foldName]) {
    const wanted = key(name);
    const places = names.flatMap((other, place) => (key(other) === wanted ? [place] : []));
    if (places.length > 0) return places;
  }
  return [];
}

/** Tells quickly, for many lists of names, whether each holds all of `wanted`. */
export function holdsAll(wanted: readonly string[]): (names: readonly string[]) => boolean {
  const keys = wanted.map(foldName);
  return (names) => {
    const present = new Set(names.map(foldName));
    return keys.every((key) => present.has(key));
  };
}

export function repeatedName(name: string, places: readonly number[], where: string): DpbootError {
  const fields = showValue(places.map((place) => place + 1));
  const message = `${where} has the column ${showValue(name)} more than once, in places ${fields}. Rename all but one`;
  return new DpbootError('AMBIGUOUS_DATA', message, { argument: 'column' });
}
