import { type Choices, type PoolSettings, splitChoices, type TimingSettings } from "./harsh-settings";
import { chooseNames } from "./node/genesis";
import { launch } from "./node/launch";
import type { Pool } from "./pool/types";
import { generateKey } from "./protocol/keys";

export type { PoolSettings, TimingSettings } from "./harsh-settings";
export type { Fault, LoggedRequest, Pin, Pool } from "./pool/types";

export interface LocalnetOptions {
  /** The port of `rpcUrl`. Without one, it takes a free one. */
  port?: number;
  chainId?: string | undefined;
  /** The only account at genesis. */
  rootId?: string | undefined;
  /** Timed blocks behind a pool of unreliable nodes. `true` takes every default. */
  harsh?: boolean | Choices<TimingSettings & PoolSettings> | undefined;
  /** Runs while blocks are still instant, and is given the chain's own address. */
  setUp?: (chain: Localnet) => Promise<void>;
}

export interface Localnet {
  /** With `harsh`, the pool's address. */
  rpcUrl: string;
  /** The chain's own address, with no pool in the way. */
  chainUrl: string;
  rootAccountId: string;
  /** A full-access key of the root account, as `ed25519:…`. */
  rootSecretKey: string;
  /** Only with `harsh`. */
  pool?: Pool;
  /** Only with `harsh`. */
  historyUrl?: string;
  /** Turns timed blocks on, or changes their settings. */
  harden(settings?: Choices<TimingSettings>): Promise<void>;
  startPool(settings?: Choices<PoolSettings>): Promise<Pool>;
  stop(): Promise<void>;
}

/** Starts a fresh chain in this process, on loopback. */
export async function startLocalnet(options: LocalnetOptions = {}): Promise<Localnet> {
  const { port = 0, harsh, setUp } = options;
  const choices = harsh ? splitChoices(harsh === true ? {} : harsh) : null;
  const names = chooseNames(options.chainId, options.rootId);
  const { publicKey, secretKey } = generateKey();
  const launched = await launch({ port: choices ? 0 : port, rootKey: publicKey, names });
  const chain: Localnet = {
    rpcUrl: launched.rpcUrl,
    chainUrl: launched.rpcUrl,
    rootAccountId: names.rootId,
    rootSecretKey: secretKey,
    harden: async (settings = {}) => launched.harden(settings),
    startPool: (settings = {}) => launched.startPool(settings),
    stop: launched.stop,
  };
  try {
    // The pool starts first, so that a port in use is found before the set-up.
    const pool = choices && (await launched.startPool(choices.pool, port));
    await setUp?.(chain);
    if (!pool) return chain;
    await pool.catchUp();
    launched.harden(choices.timing);
    return { ...chain, rpcUrl: pool.url, historyUrl: pool.historyUrl, pool };
  } catch (error) {
    await chain.stop();
    throw error;
  }
}
