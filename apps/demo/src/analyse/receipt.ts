import type { EpsilonDelta, Release } from 'dpboot';
import type { Reading } from './data-tasks.js';

/** A release that has been paid for, with what the page needs to show it again. */
export interface Receipt {
  readonly release: Release;
  readonly charge: EpsilonDelta;
  /** In plain words, as paragraphs. */
  readonly guarantee: readonly string[];
  readonly file: string;
  readonly reading: Reading;
}
