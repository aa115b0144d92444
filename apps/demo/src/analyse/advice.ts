import { catalogue } from 'dpboot';
import { inPageTerms } from '../ui/blame.js';

/** Advice on a release or a study may name a setting that the form's question does not have. */
const LABELS = {
  ...Object.fromEntries(
    catalogue
      .flatMap(({ settings, common }) => [...settings, ...common])
      .map(({ key, label }) => [key, { label }]),
  ),
  missing: { label: 'Missing values' },
};

/** One of the library's cautions, with the page's labels in place of its options. */
export const adviceInPageTerms = (message: string): string => inPageTerms({ message }, LABELS);
