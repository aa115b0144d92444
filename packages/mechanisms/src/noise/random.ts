import { checkInteger, invalidArgument, normalQuantile } from '@dpboot/numeric';

/** A repeatable stream of random numbers, from {@link insecureSeededRandom}. */
export interface SeededRandom {
  /** A uniform whole number from 0 to `limit` − 1, for a whole `limit` from 1 to 2^53. */
  below(limit: number): number;
  /** A uniform number above 0 and below 1. */
  uniform(): number;
  /** A standard normal number, for simulating data. Privacy noise has its own exact sampler. */
  normal(): number;
}

/** The four words of a seeded stream's state, or `undefined` for the secure source. */
export type StreamSeed = readonly [number, number, number, number] | undefined;

/** 65,536 bytes, the most that one call of `getRandomValues` gives. */
const SECURE_WORDS = 16_384;
/** Small, because every batch of replicates starts a seeded stream of its own. */
const SEEDED_WORDS = 2048;

/** Buffered random 32-bit words. Each word is handed out once. */
export class RandomStream implements SeededRandom {
  /** Signed, because engines keep signed 32-bit integers unboxed. */
  readonly words: Int32Array<ArrayBuffer>;
  /** The first unused word. */
  position: number;
  private readonly state: Int32Array | undefined;

  constructor(seed: StreamSeed) {
    this.state = seed && Int32Array.from(seed);
    this.words = new Int32Array(seed ? SEEDED_WORDS : SECURE_WORDS);
    this.position = this.words.length;
  }

  get isSecure(): boolean {
    return this.state === undefined;
  }

  word(): number {
    if (this.position === this.words.length) this.refill();
    return this.words[this.position++];
  }

  /** Uses up between 1 and `wanted` words, and returns how many. They end at `position`. */
  take(wanted: number): number {
    if (this.position === this.words.length) this.refill();
    const taken = Math.min(wanted, this.words.length - this.position);
    this.position += taken;
    return taken;
  }

  below(limit: number): number {
    if (!(limit >= 1 && limit <= 2 ** 53 && Number.isInteger(limit))) {
      throw invalidArgument('limit', 'a whole number from 1 to 2^53', limit);
    }
    return limit < 2 ** 32 ? this.narrowBelow(limit) : this.wideBelow(limit);
  }

  uniform(): number {
    return (Math.floor(this.bits53() / 2) + 0.5) / 2 ** 52;
  }

  normal(): number {
    return normalQuantile(this.uniform());
  }

  /** The seed of a child stream. It fixes a batch's draws whichever thread makes them. */
  childSeed(): StreamSeed {
    return this.isSecure ? undefined : [this.word(), this.word(), this.word(), this.word() | 1];
  }

  /** The high word of word × limit, with the few products that would favour a value redrawn. */
  private narrowBelow(limit: number): number {
    for (;;) {
      // Lemire (2019). The product in doubles is off by at most 2^11, so with the exact low word
      // taken away, rounding recovers the exact high word.
      const word = this.word();
      const low = Math.imul(word, limit) >>> 0;
      if (low >= limit || low >= 2 ** 32 % limit) {
        return Math.floor(((word >>> 0) * limit - low) / 2 ** 32 + 0.5);
      }
    }
  }

  private wideBelow(limit: number): number {
    for (;;) {
      const draw = this.bits53();
      const value = draw % limit;
      // Only whole runs of `limit` values count, so no value is favoured.
      if (draw - value <= 2 ** 53 - limit) return value;
    }
  }

  private bits53(): number {
    return (this.word() >>> 11) * 2 ** 32 + (this.word() >>> 0);
  }

  private refill(): void {
    if (this.state) fillXoshiro(this.state, this.words);
    else crypto.getRandomValues(this.words);
    this.position = 0;
  }
}

/** xoshiro128** (Blackman and Vigna 2021). Statistically sound, and predictable. */
function fillXoshiro(state: Int32Array, words: Int32Array): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let i = 0; i < words.length; i++) {
    const scaled = Math.imul(b, 5);
    words[i] = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = b << 9;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = (d << 11) | (d >>> 21);
  }
  state.set([a, b, c, d]);
}

let secureStream: RandomStream | undefined;

/** The stream for a seed, or the shared secure one. */
export function openStream(seed: StreamSeed): RandomStream {
  return seed ? new RandomStream(seed) : (secureStream ??= new RandomStream(undefined));
}

/**
 * A repeatable random source for tests and simulations. **A release made with it is not
 * private**, and says so: whoever knows or guesses the seed can subtract the noise.
 *
 * The source moves on as it is used, so two releases from one source are independent, and two
 * sources with one seed give the same releases.
 *
 * @example
 * ```ts
 * import { insecureSeededRandom } from '@dpboot/mechanisms';
 *
 * const random = insecureSeededRandom(1);
 * const heights = Array.from({ length: 100 }, () => 170 + 8 * random.normal());
 * ```
 */
export function insecureSeededRandom(seed: number): SeededRandom {
  // SplitMix64 spreads nearby seeds over the whole state.
  let counter = BigInt(checkInteger('seed', seed, 0));
  const next = (): [number, number] => {
    let z = (counter = BigInt.asUintN(64, counter + 0x9e3779b97f4a7c15n));
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    z ^= z >> 31n;
    return [Number(z & 0xffffffffn), Number(z >> 32n)];
  };
  return new RandomStream([...next(), ...next()]);
}

/** The stream behind the `random` option. */
export function resolveRandom(random: unknown): RandomStream {
  if (random === undefined) return openStream(undefined);
  if (random instanceof RandomStream) return random;
  throw invalidArgument('random', 'left out, or made by insecureSeededRandom', random);
}
