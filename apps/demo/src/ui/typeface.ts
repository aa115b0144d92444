import greek from '@fontsource-variable/inter/files/inter-greek-wght-normal.woff2';
import latin from '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2';

const VARIABLE = { weight: '100 900', display: 'swap' } as const;

/**
 * Adds the two alphabets that the page itself uses, and no more. Another would be fetched only when
 * a column's name needed it, which would tell the server something about the file.
 */
export function addTypeface(): void {
  document.fonts.add(new FontFace('Inter', `url(${latin})`, VARIABLE));
  document.fonts.add(
    new FontFace('Inter', `url(${greek})`, { ...VARIABLE, unicodeRange: 'U+0370-03FF' }),
  );
}
