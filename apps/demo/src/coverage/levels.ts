/** The levels on offer, each with the z for which a standard normal lies within ±z that often. */
export const CRITICAL_VALUES = { 0.8: 1.281552, 0.9: 1.644854, 0.95: 1.959964, 0.99: 2.575829 };

export type Level = keyof typeof CRITICAL_VALUES;
