// Edits to third-party C, applied in memory. Each fails the build unless it matches exactly once.
import type { Sources } from "./toolchain";

export class PatchedFile {
  constructor(
    private readonly sources: Sources,
    private readonly name: string,
  ) {}

  replace(original: string, replacement: string): this {
    const start = this.find(original);
    return this.splice(start, start + original.length, replacement);
  }

  private get text(): string {
    const text = this.sources[this.name];
    if (text === undefined) throw new Error(`Cannot patch ${this.name}: no such file`);
    return text;
  }

  private find(original: string): number {
    const start = this.text.indexOf(original);
    if (start < 0 || this.text.includes(original, start + 1)) {
      throw new Error(`Cannot patch ${this.name}: expected exactly one ${JSON.stringify(original)}`);
    }
    return start;
  }

  private splice(start: number, end: number, replacement: string): this {
    this.sources[this.name] = this.text.slice(0, start) + replacement + this.text.slice(end);
    return this;
  }
}
