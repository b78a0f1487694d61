/** One versioned JSON value in the browser's storage. Where storage is off or full, it lasts as long as the page. */
export class StoredValue<Value> {
  #unsaved: Value | null = null;

  constructor(
    private readonly area: "localStorage" | "sessionStorage",
    /** Holds the format's version, so that a page never reads or overwrites a format that it does not know. */
    private readonly name: string,
    private readonly initial: Value,
  ) {}

  /** Whether the last change will outlive this page. */
  get isSaved(): boolean {
    return this.#unsaved === null;
  }

  /** Always read afresh, since another tab may have changed it. */
  read(): Value {
    try {
      return this.#unsaved ?? { ...this.initial, ...JSON.parse(window[this.area].getItem(this.name) ?? "{}") };
    } catch {
      return this.initial;
    }
  }

  change(fields: Partial<Value>): void {
    const value = { ...this.read(), ...fields };
    try {
      window[this.area].setItem(this.name, JSON.stringify(value));
      this.#unsaved = null;
    } catch {
      this.#unsaved = value;
    }
  }
}
