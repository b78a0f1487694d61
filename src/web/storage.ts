import { keepInTab, keptInTab } from "./tab-history";

/** One versioned JSON value in the browser's storage. Where storage is off or full, it lasts as long as the tab. */
export class StoredValue<Value> {
  constructor(
    private readonly area: "localStorage" | "sessionStorage",
    /** Holds the format's version, so that a page never reads or overwrites a format that it does not know. */
    readonly name: string,
    private readonly initial: Value,
  ) {}

  /** Whether the last change reached the storage. */
  get isSaved(): boolean {
    return keptInTab(this.name) === undefined;
  }

  /** Always read afresh, since another tab may have changed it. */
  read(): Value {
    try {
      const text = keptInTab(this.name) ?? window[this.area].getItem(this.name) ?? "{}";
      return { ...this.initial, ...JSON.parse(`${text}`) };
    } catch {
      return this.initial;
    }
  }

  change(fields: Partial<Value>): void {
    const text = JSON.stringify({ ...this.read(), ...fields });
    try {
      window[this.area].setItem(this.name, text);
      keepInTab(this.name, undefined);
    } catch {
      keepInTab(this.name, text);
    }
  }
}
