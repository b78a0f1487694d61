import { ROOT_ACCOUNT_ID } from "./node/genesis";
import { launch } from "./node/launch";
import { generateKey } from "./protocol/keys";

export interface Localnet {
  rpcUrl: string;
  rootAccountId: string;
  /** A full-access key of the root account, as `ed25519:…`. */
  rootSecretKey: string;
  stop(): Promise<void>;
}

/** Starts a fresh chain in this process, on loopback. Without a port it takes a free one. */
export async function startLocalnet({ port = 0 }: { port?: number } = {}): Promise<Localnet> {
  const { publicKey, secretKey } = generateKey();
  const node = await launch({ port, rootKey: publicKey });
  return { ...node, rootAccountId: ROOT_ACCOUNT_ID, rootSecretKey: secretKey };
}
