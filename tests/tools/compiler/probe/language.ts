// The parts of JavaScript that the snapshot engine implements itself. Node runs the same code for comparison.

const attempt = (work: () => unknown) => {
  try {
    return work();
  } catch (error) {
    return (error as Error).name;
  }
};

export function bigintOperators(a: bigint, b: bigint, shift: bigint): unknown[] {
  let counter = a;
  return [
    [a + b, a - b, a * b, attempt(() => a / b), attempt(() => a % b), -a, ~a, a & b, a | b, a ^ b],
    [a << shift, a >> shift, a ** (shift & 3n), counter++, ++counter, counter--, --counter, counter],
    [a < b, a <= b, a > b, a >= b, a === b, a !== b, !a, typeof a],
    [`${a}`, "" + a, a.toString(2), a.toString(36), BigInt(a.toString()), Number(a)],
    [BigInt.asUintN(64, a), BigInt.asIntN(Number(shift & 127n), a), new Set([a, b, a + 0n]).size, [b].includes(a)],
  ];
}

export function mixedOperators(a: bigint, other: number): unknown[] {
  const big = other as unknown as bigint;
  /* eslint-disable eqeqeq */
  const comparisons = [a < other, a <= other, other < a, a == big, big != a, a === big];
  /* eslint-enable eqeqeq */
  return [comparisons, attempt(() => a + big), attempt(() => big * a), attempt(() => BigInt(other))];
}

export const printNumber = (value: number, digits: number) => [
  `${value}`,
  value.toFixed(digits),
  value.toPrecision(digits + 1),
  value.toExponential(digits),
];
export const readNumber = (text: string) => [Number(text), parseFloat(text)];
export const readBigint = (text: string) => BigInt(text);

export function strings(a: string, b: string, from: number): unknown[] {
  return [
    a + b,
    `${a}-${from}${b}`,
    a === b,
    a < b,
    a.indexOf(b, from),
    a.includes(b, from),
    a.split(b),
    [a, b].join(a),
    { [a]: 1, [b]: 2 },
  ];
}

/** Applies a list of changes to objects that start out sharing a shape. */
export function objects(steps: [action: string, target: number, key: string, value: unknown][]): unknown {
  const make = (): Record<string, unknown> => ({ a: 1, b: 2, c: 3 });
  const all = [make(), make(), {}, { ...DEFAULTS }];
  const seen = steps.map(([action, target, key, value]) => {
    const object = all[target] as Record<string, unknown>;
    if (action === "set") return attempt(() => (object[key] = value));
    if (action === "setB") return attempt(() => (object.b = value));
    if (action === "delete") return Reflect.deleteProperty(object, key);
    if (action === "freeze") return Object.isFrozen(Object.freeze(object));
    if (action === "spread") all[(target + 1) % all.length] = { ...object };
    if (action === "extend") all[target] = { ...object, c: value, z: key };
    return [key in object, object[key]];
  });
  return [seen, all, DEFAULTS];
}

export const keyOrder = (keys: unknown[]) => Object.keys(Object.fromEntries(keys.map((key) => [key, 0])));

const DEFAULTS = { a: 0n, b: "text", c: [1, [2]], d: null };
const TABLE = new Map<unknown, unknown>([
  ["one", 1],
  [DEFAULTS, "object"],
  [5n, "bigint"],
]);
const BYTES = Uint8Array.of(1, 2, 3).subarray(1);
const PATTERN = /(\d+)-(\w)/g;
const SECRET = Symbol("secret");
const next = (
  (count) => () =>
    ++count
)(10);
let calls = 0;

class Shape {
  static made = 0;
  [SECRET] = "kept";
  constructor(readonly sides: number) {}
  get label(): string {
    return `${this.sides} sides`;
  }
  describe(): string {
    return this.label;
  }
}

class Square extends Shape {
  constructor() {
    super(4);
  }
  override describe(): string {
    return `square, ${super.describe()}`;
  }
}

class Refusal extends Error {}
const SQUARE = new Square();
const describeSquare = SQUARE.describe.bind(SQUARE);

function* countdown(from: number): Generator<number> {
  yield* [from, from - 1];
  yield 0;
}

export function moduleState(): unknown[] {
  calls += 2;
  return [
    TABLE.get("one"),
    TABLE.get(DEFAULTS),
    TABLE.get(5n),
    [...BYTES],
    "12-a 3-b".replace(PATTERN, "$2$1"),
    next(),
    next(),
    calls++,
    calls,
  ];
}

export function classes(): unknown[] {
  const error = attempt(() => {
    throw new Refusal("no");
  });
  return [
    new Square().describe(),
    describeSquare(),
    SQUARE[SECRET],
    SQUARE instanceof Shape,
    ++Shape.made,
    error,
    Square.name,
  ];
}

export function literals(flag: boolean, missing?: { x: number }): unknown[] {
  const { a, ...rest } = { a: 1, b: flag ? { c: 2 } : {}, d: missing?.x ?? [{ e: flag && { f: 3 } }] };
  const [first, ...others] = [0, ...countdown(3)];
  return [
    a,
    rest,
    first,
    others,
    { one: 1, ...rest, two: 2 },
    { one: 1, [`key${a}`]: 2, three: 3, 7: "index" },
    {
      one: [1, 2].map((x) => ({ x, twice: { x: x * 2 } })),
      get two() {
        return (this as { one: unknown[] }).one.length;
      },
      three: 3,
    },
    { one: attempt(() => ({ a: 1, b: (missing as { x: number }).x })), two: [...others], three: Math.max(...others) },
    Object.keys({ a: 1, __proto__: null, b: 2 }),
  ];
}

const ONLY_READ = { small: -3, medium: 300, large: 70_000, half: 0.5, big: 5n, text: "a", on: true, inner: { n: 1 } };
const OTHER_READ = { small: 4 };
const CHANGED = { count: 1 };
const CHANGED_ELSEWHERE = { count: 1 };
const ONLY_HOLDS = { changed: { count: 1 } };
const WITH_GETTER = {
  base: 2,
  get twice() {
    return this.base * 2;
  },
};
const setCount = (object: { count: number }, count: number) => (object.count = count);

/** The snapshot puts a field's value in the place of reading it, unless its object can change. */
export function constants(flag: boolean, count: number): unknown[] {
  CHANGED.count = count;
  setCount(CHANGED_ELSEWHERE, count + 1);
  ONLY_HOLDS.changed.count = count + 2;
  return [
    [ONLY_READ.small, ONLY_READ.medium, ONLY_READ.large, ONLY_READ.half, ONLY_READ.big, ONLY_READ.text, ONLY_READ.on],
    [ONLY_READ.inner.n, (flag ? CHANGED : { count: -1 }).count, (flag ? { small: 0 } : OTHER_READ).small],
    [CHANGED.count, CHANGED_ELSEWHERE.count, ONLY_HOLDS.changed.count, WITH_GETTER.twice],
  ];
}

const listed = (...items: unknown[]) => items;
const reversed = (...items: unknown[]) => items.reverse();
const thirdOf = (_a?: unknown, _b?: unknown, c?: unknown) => c;
const refuse = (): never => {
  throw new RangeError();
};
const factorial = function self(n: number): number {
  return n < 2 ? 1 : n * self(n - 1);
};

function receiver(this: unknown): string {
  return typeof this;
}

const fieldOf = (first: { n: number }, other: { n: number }, flag: boolean) => [first.n, (flag ? other : first).n];

/** The snapshot calls a constant function without its object, if nothing else can be the one called. */
export function directCalls(flag: boolean, count: number): unknown[] {
  const other = flag ? reversed : undefined;
  return [
    [(flag ? listed : reversed)(1, 2), (other ?? listed)(1, 2), (other || listed)(1, 2), listed?.(other?.(1, 2))],
    listed(flag ? listed(1) : reversed(2, 3), { a: listed(), b: flag && listed }.a, { ...{ count } }, count || null),
    fieldOf({ n: 1 }, { n: 2 }, flag),
    [
      thirdOf(1),
      (thirdOf as (...all: unknown[]) => unknown)(1, 2, 3, 4),
      listed(...[1, 2]),
      listed(listed)[0] === listed,
      factorial(count),
      receiver(),
    ],
    [attempt(() => listed(1, refuse())), attempt(() => refuse()), attempt(() => (Shape as unknown as () => 0)())],
  ];
}

export function loops(items: number[]): unknown[] {
  const seen: unknown[] = [];
  const growing = [...items];
  for (const item of growing) if (seen.push(item) < 8) growing.push(item + 1);
  const holes = [...items];
  holes[items.length + 3] = 1;
  for (const item of holes) seen.push(item);
  for (const item of items) {
    let unset;
    if (item % 2 === 0) unset = item;
    seen.push(unset);
    if (item > 50) break;
  }
  const closures = [];
  for (let i = 0; i < 3; i++) closures.push(() => i);
  const [x = -1, , y = -2] = items;
  for (const key in { p: 1, q: 2 }) seen.push(key);
  return [
    seen,
    closures.map((read) => read()),
    x,
    y,
    holes.map((item) => item * 2),
    items.filter((item) => item > 9),
    items.slice(1).concat(holes).sort(),
  ];
}

export function generators(): unknown[] {
  function* catching(): Generator<unknown> {
    for (const item of [1, 2]) {
      try {
        yield { item, sent: yield "first" };
      } catch (error) {
        yield error;
      }
    }
  }
  const steps = catching();
  return [steps.next(), steps.next("in"), steps.throw("thrown"), steps.next(), steps.return(5), steps.next()];
}

export function parameters(
  { a, b = a, ...rest }: Record<string, unknown>,
  [c, d = () => c]: unknown[] = [7],
  ...more: unknown[]
): unknown[] {
  a = [a, arguments.length];
  return [a, b, rest, c, (d as () => unknown)(), more];
}
