import type { PublicKey } from "../protocol/keys";
import { serve } from "../rpc/server";
import { Vm } from "../vm/vm";
import { Chain } from "./chain";
import { applyGenesis } from "./genesis";
import { Producer } from "./producer";
import { createObserver } from "./recorder";
import { readSettings } from "./settings";

export interface LaunchOptions {
  /** Zero takes any free port. */
  port: number;
  rootKey: PublicKey;
  cacheDir?: string | undefined;
}

/** Starts a chain from genesis, set up by the `LOCALNET_*` variables. */
export async function launch({
  port,
  rootKey,
  cacheDir,
}: LaunchOptions): Promise<{ rpcUrl: string; stop(): Promise<void> }> {
  const settings = readSettings(process.env);
  const { config, trieNodes, profileFile } = settings;
  const vm = new Vm(
    { config, trieNodes, cacheDir, profileFunctions: profileFile !== undefined },
    createObserver(settings),
  );
  const chain = new Chain(config, vm);
  applyGenesis(chain, rootKey);
  const producer = new Producer(chain, settings.gatherMs);
  const server = await serve(producer, port);
  return {
    rpcUrl: server.url,
    stop() {
      producer.stop();
      return server.close();
    },
  };
}
