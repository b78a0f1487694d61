import { sha256 } from "../protocol/hash";

/** Chance that repeats. Each purpose has a sequence of its own, so a roll for one never shifts another's. */
export class Dice {
  private readonly rolls = new Map<string, number>();

  constructor(private readonly seed: number) {}

  happens(purpose: string, rate: number): boolean {
    return this.roll(purpose) < rate;
  }

  /** A whole number from 1 to `most`, or 0 if that is 0. */
  upTo(purpose: string, most: number): number {
    return Math.min(most, 1 + Math.floor(this.roll(purpose) * most));
  }

  private roll(purpose: string): number {
    const count = (this.rolls.get(purpose) ?? 0) + 1;
    this.rolls.set(purpose, count);
    return sha256(`${this.seed} ${purpose} ${count}`).readUInt32BE() / 2 ** 32;
  }
}
