// The accounts and contracts that every local chain starts with, and the means to add more.
import type { Localnet } from "../../tools/localnet/index";
import { LOCALNET } from "../campaign/localnet";
import {
  callAction,
  type Client,
  createClient,
  createSubAccount,
  deployAction,
  deployContract,
  generateKeyPair,
  type KeyPair,
  keySigner,
  type Signer,
  TGAS,
  transact,
} from "../client";
import { shippedWasm } from "../package-files";

export const ORGANISER_BALANCE = "1000000 NEAR";

/** A client of the linkdrop contract that signs as one account. */
export type Actor = Client & { signer: Signer };

export type Call = [method: string, args: object];

export interface World {
  /** It has no key, like someone who has only been given a link. */
  visitor: Client;
  root: Actor;
  organiser: Actor;
  newAccount(accountId: string, balance?: string): Promise<Actor>;
}

export interface WorldOptions {
  /** Gives each new account its key. By default, the keys are random and are not kept. */
  keyFor?: (accountId: string) => KeyPair;
  /** The root's contract, which creates claimers' accounts. By default, the linkdrop contract does that there. */
  registrar?: Uint8Array;
}

/** Sets up a fresh chain with a root that creates accounts, the linkdrop contract and a funded organiser. */
export async function setUpWorld(
  { rpcUrl, rootAccountId, rootSecretKey }: Pick<Localnet, "rpcUrl" | "rootAccountId" | "rootSecretKey">,
  { keyFor = generateKeyPair, registrar }: WorldOptions = {},
): Promise<World> {
  const visitor = createClient({ rpcUrl, contractId: LOCALNET.contractId });
  const actor = (accountId: string, secretKey: string) => ({ ...visitor, signer: keySigner({ accountId, secretKey }) });
  const root = actor(rootAccountId, rootSecretKey);
  async function newAccount(accountId: string, balance = "100 NEAR") {
    const { publicKey, secretKey } = keyFor(accountId);
    await createSubAccount(root, { accountId, publicKey, balance });
    return actor(accountId, secretKey);
  }

  const linkdrop = { code: shippedWasm("linkdrop"), rootAccountId };
  await (registrar ? deploy(root, registrar) : deployContract({ ...root, contractId: rootAccountId }, linkdrop));
  await deployContract(await newAccount(LOCALNET.contractId), linkdrop);
  return { visitor, root, organiser: await newAccount(LOCALNET.accountId, ORGANISER_BALANCE), newAccount };
}

const actionsOf = (calls: Call[]) => calls.map(([method, args]) => callAction({ method, args, gas: 30n * TGAS }));

/** Deploys code on the owner's account and makes its first calls, in one transaction. It gives the account's id. */
export async function deploy(owner: Actor, code: Uint8Array, calls: Call[] = []): Promise<string> {
  const receiverId = owner.signer.accountId;
  await transact(owner, { plan: { receiverId, actions: [deployAction(code), ...actionsOf(calls)] } });
  return receiverId;
}

export const call = (caller: Actor, receiverId: string, ...calls: Call[]) =>
  transact(caller, { plan: { receiverId, actions: actionsOf(calls) } });
