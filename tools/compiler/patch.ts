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

  /** For an edit that has to be made in several places. It must still match at least once. */
  replaceEvery(pattern: RegExp, replacement: string): this {
    const edited = this.text.replaceAll(pattern, replacement);
    if (edited === this.text) throw new Error(`Cannot patch ${this.name}: nothing matches ${String(pattern)}`);
    return this.splice(0, this.text.length, edited);
  }

  insertBefore(original: string, addition: string): this {
    return this.replace(original, addition + original);
  }

  /** Replaces everything from the start of `first` up to the start of `next`. */
  replaceRange(first: string, next: string, replacement: string): this {
    return this.splice(this.find(first), this.find(next), replacement);
  }

  /** Leaves only a declaration of each function. If anything still calls it, it must be defined elsewhere. */
  undefine(...names: string[]): this {
    for (const name of names) this.editBody(name, () => ";");
    return this;
  }

  /** Makes each function do nothing. */
  empty(...names: string[]): this {
    for (const name of names) this.editBody(name, () => "{}");
    return this;
  }

  /** `edit` is given the function's body, braces included. */
  editBody(name: string, edit: (body: string) => string): this {
    const pattern = new RegExp(`^[A-Za-z_][^\\n;(){}=]*\\b${name}\\([^;{]*\\)\\s*(?=\\{)`, "gm");
    // Where a function is defined twice, the last one is for builds without CONFIG_BIGNUM.
    const head = [...this.text.matchAll(pattern)].at(-1);
    if (!head) throw new Error(`Cannot patch ${this.name}: it does not define ${name}`);
    const start = head.index + head[0].length;
    const end = this.text.indexOf("\n}", start) + 2;
    return this.splice(start, end, edit(this.text.slice(start, end)));
  }

  /** Makes `statements` the first thing that the function does. */
  prepend(name: string, statements: string): this {
    return this.editBody(name, (body) => `{ ${statements}${body.slice(1)}`);
  }

  /** Like `replace`, within one function. */
  replaceIn(name: string, original: string, replacement: string): this {
    return this.editBody(name, (body) => {
      const sources = { [name]: body };
      return new PatchedFile(sources, name).replace(original, replacement).text;
    });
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
