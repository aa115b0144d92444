/** A total is often shown with fewer digits than its terms. */
const TOLERANCE = 1e-3;

/** Tells whether a column that passes in pieces ends with the sum of its other values. */
export class RunningTotal {
  /** Few files end with a row that looks like a total, so the last piece is added up only then. */
  private piece: Float64Array = new Float64Array(0);
  private last = NaN;
  /** Of the values before the last. */
  private sum = 0;
  private low = Infinity;
  private high = -Infinity;

  add(piece: Float64Array): void {
    this.catchUp();
    this.piece = piece;
  }

  isLastValue(): boolean {
    this.catchUp();
    const { last, sum, low, high } = this;
    return last !== low && last !== high && Math.abs(sum - last) < TOLERANCE * Math.abs(last);
  }

  private catchUp(): void {
    const { piece } = this;
    for (let row = 0; row < piece.length; row++) {
      const { last } = this;
      if (last < this.low) this.low = last;
      if (last > this.high) this.high = last;
      this.sum += last || 0;
      this.last = piece[row];
    }
    this.piece = piece.subarray(0, 0);
  }
}
