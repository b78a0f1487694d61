import { sha256 } from "@noble/hashes/sha2.js";
import bs58 from "bs58";
import { formatNear, parseNear, type NearAmount } from "./amounts";
import { signerOf, type Client } from "./client";
import { contractPlan, viewContract } from "./contract";
import { LinkdropError } from "./errors";
import { checkAccountId } from "./near/account-id";
import { addFullAccessKeyAction, createAccountAction, deployAction, transferAction } from "./near/actions";
import { accountNotFound } from "./near/failures";
import type { Outcome } from "./near/outcome";
import { type Account, getAccount, nullIfRefused } from "./near/query";
import { rpc } from "./near/rpc";
import { transact } from "./near/transact";

const YOCTO_PER_BYTE = 10n ** 19n;

export interface DeployParameters {
  /** The package ships it as `linkdrop-kit/linkdrop.wasm`. */
  code: Uint8Array;
  /** Creates claimers' accounts: "near" or "testnet". Only a first deployment reads this and the next two. */
  rootAccountId: string;
  /** Sets fees and prices. The contract's own account by default. */
  ownerId?: string;
  /** Makes the deployment private: only these accounts may fund links. `setFunders` changes the list. */
  funders?: readonly string[];
}

export interface Deployment {
  change: "deployed" | "upgraded" | "unchanged";
  codeHash: string;
  /** Null when nothing was sent. */
  outcome: Outcome | null;
}

export interface DeploymentPlan extends Pick<Deployment, "change" | "codeHash"> {
  /** False if the account already runs this code, as its own or as a global contract. */
  sendsCode: boolean;
}

export const codeHashOf = (code: Uint8Array): string => bs58.encode(sha256(code));

/** The NEAR that the code locks for as long as it is deployed. */
export const stakeFor = (code: Uint8Array): bigint => BigInt(code.length) * YOCTO_PER_BYTE;

/** The hash of the code that an account runs, whether its own or a global contract. Null if it runs none. */
export async function runningCodeHash(client: Client, { codeHash, globalContract }: Account): Promise<string | null> {
  if (!globalContract) return codeHash;
  if ("codeHash" in globalContract) return globalContract.codeHash;
  const request = { request_type: "view_global_contract_code_by_account_id", account_id: globalContract.accountId };
  return (await rpc<{ hash: string }>(client, "query", { ...request, finality: "optimistic" })).hash;
}

/** What `deployContract` would do, or its refusal. It sends nothing, and needs no signer. */
export async function planDeployment(
  client: Client,
  { code }: Pick<DeployParameters, "code">,
): Promise<DeploymentPlan> {
  const { contractId } = client;
  const account = await getAccount(client, { accountId: contractId });
  if (!account) throw accountNotFound(contractId);
  const codeHash = codeHashOf(code);
  const running = await runningCodeHash(client, account);
  const sendsCode = running !== codeHash;
  // Another contract may well have a view of this name, but not with this field.
  const settings = running === null ? null : await viewContract(client, "get_settings", {}).catch(nullIfRefused);
  if (!Array.isArray(settings?.trusted_roots)) {
    if (running === null || !sendsCode) return { change: "deployed", codeHash, sendsCode };
    throw new LinkdropError("NotOurContract", `${contractId} runs another contract, which this would destroy.`);
  }
  if (sendsCode && account.globalContract) await refuseLockingUsersNear(client, stakeFor(code));
  return { change: sendsCode ? "upgraded" : "unchanged", codeHash, sendsCode };
}

/** A global contract locks nothing, and the network would let the code that replaces it lock what users own. */
async function refuseLockingUsersNear(client: Client, stake: bigint): Promise<void> {
  const { spare, gas_refunds } = await viewContract(client, "get_solvency", {});
  const shortfall = stake + BigInt(gas_refunds) - BigInt(spare);
  if (shortfall <= 0n) return;
  const more = formatNear(shortfall, { places: 2, round: "up" });
  const message = `${client.contractId} runs a global contract, and code of its own locks NEAR. Send it ${more} first.`;
  throw new LinkdropError("NotEnoughBalance", message, { shortfall: `${shortfall}` });
}

/** Deploys and initialises, or upgrades and migrates, in one transaction signed by the contract's own account. */
export async function deployContract(client: Client, parameters: DeployParameters): Promise<Deployment> {
  const { contractId } = client;
  const { code, rootAccountId, ownerId = contractId } = parameters;
  const { accountId } = signerOf(client);
  if (accountId !== contractId) {
    throw new LinkdropError("Unauthorized", `Only ${contractId} can deploy to itself, and the signer is ${accountId}.`);
  }
  const { change, codeHash, sendsCode } = await planDeployment(client, { code });
  if (change === "unchanged") return { change, codeHash, outcome: null };

  const setUp =
    change === "upgraded"
      ? contractPlan(client, "migrate", {})
      : contractPlan(client, "new", {
          root_account: checkAccountId(rootAccountId, "The root"),
          owner_id: checkAccountId(ownerId, "The owner"),
          funders: parameters.funders?.map((id) => checkAccountId(id, "A funder")),
        });
  const actions = [...(sendsCode ? [deployAction(code)] : []), ...setUp.actions];
  return { change, codeHash, outcome: await transact(client, { plan: { ...setUp, actions } }) };
}

export interface SubAccountParameters {
  /** Directly under the signer's account, such as `drops.alice.near`. */
  accountId: string;
  publicKey: string;
  balance: NearAmount;
}

/** Makes an account with one full-access key, for instance to hold the contract. */
export async function createSubAccount(client: Client, { accountId, publicKey, balance }: SubAccountParameters) {
  const actions = [createAccountAction(), transferAction(parseNear(balance)), addFullAccessKeyAction(publicKey)];
  return transact(client, { plan: { receiverId: accountId, actions } });
}
