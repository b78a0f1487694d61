import { loadRuntimeConfig, MAINNET_CONFIG, type RuntimeConfig } from "../protocol/config";

export interface Settings {
  config: RuntimeConfig;
  trieNodes: number;
  gatherMs: number;
  recordFile: string | undefined;
  profileFile: string | undefined;
}

export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const count = (name: string, fallback: number): number => {
    const text = env[name] || String(fallback);
    if (!/^\d{1,4}$/.test(text)) throw new Error(`${name} must be a whole number below 10000, not "${text}"`);
    return Number(text);
  };
  return {
    config: env.LOCALNET_RUNTIME_CONFIG ? loadRuntimeConfig(env.LOCALNET_RUNTIME_CONFIG) : MAINNET_CONFIG,
    trieNodes: count("LOCALNET_TRIE_NODES", 20),
    gatherMs: count("LOCALNET_GATHER_MS", 2),
    recordFile: env.LOCALNET_RECORD || undefined,
    profileFile: env.LOCALNET_PROFILE || undefined,
  };
}
