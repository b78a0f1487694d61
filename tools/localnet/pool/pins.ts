import { BadSetting } from "../harsh-settings";
import { FAULTS, type Pin } from "./types";

const isCount = (value: unknown): boolean => value === Infinity || (Number.isInteger(value) && Number(value) >= 0);

const FIELDS: Record<string, [isValid: (value: unknown) => boolean, what: string]> = {
  method: [(value) => typeof value === "string", "a string"],
  count: [isCount, "a whole number"],
  member: [(value) => value === "fresh" || value === "lagging", "fresh or lagging"],
  stalledAt: [isCount, "a height"],
  fault: [(value) => FAULTS.some((fault) => fault === value), `one of ${FAULTS.join(", ")}`],
};

/** The pins that have yet to be used up. */
export class Pins {
  private waiting: { pin: Pin; left: number }[] = [];

  add(pin: Pin): void {
    const given = Object.entries(pin).filter(([, value]) => value !== undefined && value !== null);
    for (const [name, value] of given) {
      const field = Object.hasOwn(FIELDS, name) ? FIELDS[name] : undefined;
      if (!field) throw new BadSetting(`A pin has no ${name}; choose from ${Object.keys(FIELDS).join(", ")}`);
      const [isValid, what] = field;
      if (!isValid(value)) throw new BadSetting(`A pin's ${name} must be ${what}, not ${JSON.stringify(value)}`);
    }
    this.waiting.push({ pin: Object.fromEntries(given), left: pin.count ?? 1 });
  }

  take(method: string): Pin | undefined {
    this.waiting = this.waiting.filter(({ left }) => left > 0);
    const next = this.waiting.find(({ pin }) => (pin.method ?? method) === method);
    if (next) next.left--;
    return next?.pin;
  }

  clear(): void {
    this.waiting = [];
  }
}
