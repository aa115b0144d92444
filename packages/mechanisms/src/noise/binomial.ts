import type { RandomStream } from './random.js';

/**
 * An exact Binomial(trials, numerator/denominator) draw, for whole numbers with
 * numerator < denominator ≤ 2^52, at about two random bits a trial.
 *
 * Each trial compares a uniform number with the probability, one binary digit at a time. All
 * undecided trials take their next digit together, so only the count of zeros matters.
 */
export function binomial(
  random: RandomStream,
  trials: number,
  numerator: number,
  denominator: number,
): number {
  let successes = 0;
  let undecided = trials;
  let remainder = numerator;
  while (undecided > 0 && remainder > 0) {
    const zeros = coinFlips(random, undecided);
    remainder *= 2;
    if (remainder >= denominator) {
      remainder -= denominator;
      successes += zeros;
      undecided -= zeros;
    } else {
      undecided = zeros;
    }
  }
  return successes;
}

function coinFlips(random: RandomStream, flips: number): number {
  let wholeWords = Math.floor(flips / 32);
  const rest = flips - 32 * wholeWords;
  let heads = rest > 0 ? countOnes(random.word() >>> (32 - rest)) : 0;
  while (wholeWords > 0) {
    const taken = random.take(wholeWords);
    heads += countOnesIn(random.words, random.position - taken, random.position);
    wholeWords -= taken;
  }
  return heads;
}

function countOnesIn(words: Int32Array, from: number, to: number): number {
  let ones = 0;
  for (let i = from; i < to; i++) ones += countOnes(words[i]);
  return ones;
}

function countOnes(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
