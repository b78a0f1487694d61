import { type Choices, type PoolSettings, timingSettings, type TimingSettings } from "../harsh-settings";
import { startPool } from "../pool/pool";
import type { Pool } from "../pool/types";
import type { PublicKey } from "../protocol/keys";
import { dispatch, PUBLIC_METHODS } from "../rpc/dispatch";
import { type Controls, localnetMethods } from "../rpc/localnet-methods";
import { sandboxMethods } from "../rpc/sandbox-methods";
import { serve } from "../rpc/server";
import { Vm } from "../vm/vm";
import { Chain, type Names } from "./chain";
import { applyGenesis } from "./genesis";
import { Node } from "./node";
import { Producer } from "./producer";
import { createObserver } from "./recorder";
import { readSettings } from "./settings";

export interface LaunchOptions {
  /** Zero takes any free port. */
  port: number;
  rootKey: PublicKey;
  names: Names;
  cacheDir?: string | undefined;
}

export interface Launched extends Controls {
  rpcUrl: string;
  stop(): Promise<void>;
}

/** Starts an instant chain from genesis, set up by the `LOCALNET_*` variables. */
export async function launch({ port, rootKey, names, cacheDir }: LaunchOptions): Promise<Launched> {
  const settings = readSettings(process.env);
  const { config, trieNodes, profileFile } = settings;
  const vmOptions = {
    config,
    trieNodes,
    cacheDir,
    chainId: names.chainId,
    profileFunctions: profileFile !== undefined,
  };
  const chain = new Chain(config, new Vm(vmOptions, createObserver(settings, vmOptions)), names);
  applyGenesis(chain, rootKey);
  const producer = new Producer(chain, settings.gatherMs);
  const pools: Pool[] = [];
  const controls = {
    harden(choices: Choices<TimingSettings>) {
      const timing = timingSettings(choices, trieNodes);
      vmOptions.trieNodes = timing.trieNodes;
      producer.startTimer(timing);
    },
    async startPool(choices: Choices<PoolSettings>, poolPort = 0) {
      const pool = await startPool(producer, choices, poolPort);
      pools.push(pool);
      return pool;
    },
  };
  const node = new Node(producer);
  const methods = { ...PUBLIC_METHODS, ...sandboxMethods, ...localnetMethods(controls) };
  const server = await serve(port, (request) => dispatch(node, methods, request));
  return {
    ...controls,
    rpcUrl: server.url,
    async stop() {
      producer.stop();
      await Promise.all([server.close(), ...pools.map((pool) => pool.stop())]);
    },
  };
}
