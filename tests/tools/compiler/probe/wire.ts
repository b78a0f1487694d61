// Carries any JavaScript value through plain JSON, so that results from Node and from a contract can be compared.

export function toWire(value: unknown): unknown {
  if (typeof value === "bigint") return { bigint: value.toString(16) };
  if (typeof value === "number" && !(Number.isSafeInteger(value) && !Object.is(value, -0))) {
    return {
      bits: Array.from(new Uint32Array(Float64Array.of(Number.isNaN(value) ? Infinity : value).buffer)),
      isNaN: Number.isNaN(value),
    };
  }
  if (value === undefined) return { undefined: true };
  if (Array.isArray(value)) return Array.from(value, toWire);
  if (typeof value !== "object" || value === null) return value;
  return { entries: Object.entries(value).map(([key, item]) => [key, toWire(item)]) };
}

interface Tagged {
  bigint?: string;
  bits?: number[];
  isNaN?: boolean;
  entries?: [string, unknown][];
}

export function fromWire(wire: unknown): unknown {
  if (Array.isArray(wire)) return wire.map(fromWire);
  if (typeof wire !== "object" || wire === null) return wire;
  const { bigint, bits, isNaN, entries } = wire as Tagged;
  if (bigint !== undefined) return bigint.startsWith("-") ? -BigInt(`0x${bigint.slice(1)}`) : BigInt(`0x${bigint}`);
  if (bits) return isNaN ? NaN : new Float64Array(Uint32Array.from(bits).buffer)[0];
  return entries && Object.fromEntries(entries.map(([key, item]) => [key, fromWire(item)]));
}

export type Call = [name: string, ...args: unknown[]];

/** Each call's result on the wire, or the name of the error that it threw. */
export function answer(functions: object, calls: Call[]): unknown[] {
  return calls.map(([name, ...args]) => {
    const run = (functions as Record<string, ((...args: unknown[]) => unknown) | undefined>)[name];
    if (!run) throw new Error(`There is no function ${name}`);
    try {
      return toWire(run(...args.map(fromWire)));
    } catch (error) {
      return { thrown: (error as Error).name };
    }
  });
}
