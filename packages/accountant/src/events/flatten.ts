import type { ComposeEvent, GaussianEvent, PrivacyEvent, RepeatEvent } from './events.js';

/** One mechanism or resample of an event, and how often it runs. */
export interface Part {
  readonly event: Exclude<PrivacyEvent, GaussianEvent | RepeatEvent | ComposeEvent>;
  readonly times: number;
}

/** An event with its repeats multiplied out: all plain Gaussians as one μ, and the other parts. */
export interface Flattened {
  readonly mu: number;
  readonly parts: readonly Part[];
}

/** Flattens the repeats and compositions of a checked event. Equal parts are counted together. */
export function flatten(root: PrivacyEvent): Flattened {
  const parts = new Map<string, Part>();
  let mu = 0;
  const visit = (event: PrivacyEvent, times: number): void => {
    if (event.kind === 'repeat') visit(event.of, times * event.times);
    else if (event.kind === 'compose') event.events.forEach((part) => visit(part, times));
    else if (event.kind === 'subsample' && event.m === event.n) visit(event.of, times);
    else if (event.kind === 'gaussian') {
      if (event.mu > 0) mu = Math.hypot(mu, event.mu * Math.sqrt(times));
    } else {
      const key = JSON.stringify(event);
      parts.set(key, { event, times: times + (parts.get(key)?.times ?? 0) });
    }
  };
  visit(root, 1);
  return { mu, parts: [...parts.values()] };
}
