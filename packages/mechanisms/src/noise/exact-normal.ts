/** All that the sampler needs of a random stream. */
interface Words {
  word(): number;
  below(limit: number): number;
}

/** A signed word w stands for the digit w + 2^31, which keeps the order. */
const DIGIT_OFFSET = 2 ** 31;

/** A uniform real in [0, 1) whose base-2^32 digits are drawn only when they decide something. */
class LazyUniform {
  head = 0;
  private tail: number[] | undefined;

  constructor(private readonly random: Words) {}

  redraw(): this {
    this.head = this.random.word();
    this.tail = undefined;
    return this;
  }

  /** The digit at `index` places after the head. */
  laterDigit(index: number): number {
    return ((this.tail ??= [])[index] ??= this.random.word());
  }

  isBelow(other: LazyUniform): boolean {
    if (this.head !== other.head) return this.head < other.head;
    let index = 0;
    while (this.laterDigit(index) === other.laterDigit(index)) index++;
    return this.laterDigit(index) < other.laterDigit(index);
  }
}

/**
 * Draws round(σ·N) for a standard normal N, with no approximation.
 *
 * Karney's Algorithm N ("Sampling exactly from the normal distribution", 2016) gives N as
 * ±(k + x) with x a lazy uniform, using only comparisons of random digits. As many digits of x are
 * then drawn as the rounding needs.
 */
export class RoundedNormal {
  private readonly fraction: LazyUniform;
  private readonly first: LazyUniform;
  private readonly second: LazyUniform;
  private readonly spare: LazyUniform;

  constructor(private readonly random: Words) {
    this.fraction = new LazyUniform(random);
    this.first = new LazyUniform(random);
    this.second = new LazyUniform(random);
    this.spare = new LazyUniform(random);
  }

  /** `sigma` is a whole number of at most 2^46, so the result is exact for |N| < 128. */
  draw(sigma: number): number {
    for (;;) {
      let k = 0;
      while (this.halfExponentialTrial()) k++;
      let accepted = true;
      for (let i = k * (k - 1); accepted && i > 0; i--) accepted = this.halfExponentialTrial();
      if (!accepted) continue;
      this.fraction.redraw();
      for (let i = 0; accepted && i <= k; i++) accepted = this.fractionTrial(k);
      if (!accepted) continue;
      const magnitude = sigma * k + roundProduct(sigma, this.fraction);
      return this.random.word() < 0 ? 0 - magnitude : magnitude;
    }
  }

  /** True with probability e^(−1/2): a falling run that starts below 1/2 has even length. */
  private halfExponentialTrial(): boolean {
    const { first, second } = this;
    if (first.redraw().head >= 0) return true;
    for (;;) {
      if (!second.redraw().isBelow(first)) return false;
      if (!first.redraw().isBelow(second)) return true;
    }
  }

  /** True with probability exp(−x(2k + x)/(2k + 2)): Karney's Algorithm B. */
  private fractionTrial(k: number): boolean {
    let previous = this.fraction;
    for (let isEven = true; ; isEven = !isEven) {
      const next = (isEven ? this.first : this.second).redraw();
      if (!next.isBelow(previous)) return isEven;
      // The run goes on with probability (2k + x)/(2k + 2).
      const choice = this.random.below(2 * k + 2);
      if (choice === 0) return isEven;
      if (choice === 1 && !this.spare.redraw().isBelow(this.fraction)) return isEven;
      previous = next;
    }
  }
}

/** round(sigma·x), from as many digits of x as settle it. */
function roundProduct(sigma: number, x: LazyUniform): number {
  const unit = sigma / 2 ** 32;
  const low = unit * (x.head + DIGIT_OFFSET) + 0.5;
  // The margin of one unit is 2^20 times the round-off in `low`.
  if (Math.floor(low - unit) === Math.floor(low + 2 * unit)) return Math.floor(low);

  const scale = BigInt(sigma);
  let digits = BigInt(x.head + DIGIT_OFFSET);
  for (let index = 0, bits = 64n; ; index++, bits += 32n) {
    digits = (digits << 32n) + BigInt(x.laterDigit(index) + DIGIT_OFFSET);
    const start = scale * digits + (1n << (bits - 1n));
    if (start >> bits === (start + scale - 1n) >> bits) return Number(start >> bits);
  }
}
