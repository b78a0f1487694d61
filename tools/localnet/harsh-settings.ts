// What a test or a user may choose about timed blocks and the node pool. docs/localnet.md explains each setting.

export interface TimingSettings {
  seed: number;
  blockMs: number;
  /** The most blocks that go by before a transaction is included. At least one always does. */
  inclusionBlocks: number;
  /** The most blocks by which a gas refund is late. */
  refundBlocks: number;
  /** How often a transaction is free to overtake earlier ones of its key. */
  overtakeRate: number;
  /** How often a height gets no block. */
  missedBlockRate: number;
  trieNodes: number;
}

export interface PoolSettings {
  seed: number;
  lagBlocks: number;
  lossRate: number;
  badGatewayRate: number;
  /** How often a member accepts a transaction and never passes it on. Unless set, it is `lossRate`. */
  dropRate: number;
  /** How often a member does not track the shard that it is asked about. Unless set, it is `badGatewayRate`. */
  untrackedShardRate: number;
  requestsPerMinute: number;
  /** How long that minute is. */
  windowMs: number;
  keptBlocks: number;
  /** How many blocks more than it keeps a member claims in `status`. */
  overstatedBlocks: number;
  /** How many blocks a member waits for a transaction before it answers TIMEOUT_ERROR. */
  timeoutBlocks: number;
  historyLagBlocks: number;
}

/** A setting that is null or undefined takes its default. */
export type Choices<Settings> = { [Name in keyof Settings]?: Settings[Name] | null | undefined };

type Range = { least: number; most: number; isWhole: boolean };

const whole = (least: number, most = Number.MAX_SAFE_INTEGER): Range => ({ least, most, isWhole: true });
const RATE: Range = { least: 0, most: 1, isWhole: false };

const TIMING_RANGES: Record<keyof TimingSettings, Range> = {
  seed: whole(Number.MIN_SAFE_INTEGER),
  blockMs: whole(1, 60_000),
  inclusionBlocks: whole(1, 1000),
  refundBlocks: whole(0, 1000),
  overtakeRate: RATE,
  missedBlockRate: { ...RATE, most: 0.5 },
  trieNodes: whole(0, 20_000),
};

const POOL_RANGES: Record<keyof PoolSettings, Range> = {
  seed: TIMING_RANGES.seed,
  lagBlocks: whole(0),
  lossRate: RATE,
  badGatewayRate: RATE,
  dropRate: RATE,
  untrackedShardRate: RATE,
  requestsPerMinute: whole(1),
  windowMs: whole(1),
  keptBlocks: whole(0),
  overstatedBlocks: whole(0),
  timeoutBlocks: whole(1),
  historyLagBlocks: whole(0),
};

/** A node gives up on a transaction after 10 s. Counted in blocks, that means the same on any machine. */
export const TIMEOUT_BLOCKS = 17;

export class BadSetting extends Error {}

function checked<Settings>(choices: Choices<Settings>, ranges: Record<string, Range>): Partial<Settings> {
  const given = Object.entries<unknown>(choices).filter(([, value]) => value !== null && value !== undefined);
  for (const [name, value] of given) {
    const range = Object.hasOwn(ranges, name) ? ranges[name] : undefined;
    if (!range) throw new BadSetting(`${name} is not a setting; choose from ${Object.keys(ranges).join(", ")}`);
    const { least, most, isWhole } = range;
    const isNumber = typeof value === "number" && (!isWhole || Number.isInteger(value) || value === Infinity);
    if (isNumber && value >= least && Math.min(value, Number.MAX_SAFE_INTEGER) <= most) continue;
    const bounds = most < Number.MAX_SAFE_INTEGER ? ` from ${least} to ${most}` : least < 0 ? "" : `, ${least} or more`;
    throw new BadSetting(`${name} must be a ${isWhole ? "whole " : ""}number${bounds}, not ${JSON.stringify(value)}`);
  }
  return Object.fromEntries(given) as Partial<Settings>;
}

/** `usualTrieNodes` is what the chain charges while its blocks are instant. */
export function timingSettings(choices: Choices<TimingSettings>, usualTrieNodes: number): TimingSettings {
  return {
    seed: 1,
    blockMs: 600,
    inclusionBlocks: 3,
    refundBlocks: 3,
    overtakeRate: 0.05,
    missedBlockRate: 0.01,
    trieNodes: 2 * usualTrieNodes,
    ...checked(choices, TIMING_RANGES),
  };
}

export function poolSettings(choices: Choices<PoolSettings>): PoolSettings {
  const given = checked(choices, POOL_RANGES);
  const { lossRate = 0.05, badGatewayRate = 0.05 } = given;
  return {
    seed: 1,
    lagBlocks: 10,
    lossRate,
    badGatewayRate,
    dropRate: lossRate,
    untrackedShardRate: badGatewayRate,
    requestsPerMinute: Infinity,
    windowMs: 60_000,
    // An ordinary node keeps 36 hours.
    keptBlocks: 216_000,
    overstatedBlocks: 3000,
    timeoutBlocks: TIMEOUT_BLOCKS,
    historyLagBlocks: 5,
    ...given,
  };
}

/** Parts one list of settings into the chain's and the pool's. Both get the seed. */
export function splitChoices(choices: Choices<TimingSettings & PoolSettings>): {
  timing: Choices<TimingSettings>;
  pool: Choices<PoolSettings>;
} {
  const given = Object.entries(checked(choices, { ...TIMING_RANGES, ...POOL_RANGES }));
  const among = (ranges: object) => Object.fromEntries(given.filter(([name]) => name in ranges));
  return { timing: among(TIMING_RANGES), pool: among(POOL_RANGES) };
}
