import { sha256 } from "@noble/hashes/sha2.js";
import bs58 from "bs58";
import { parseNear, type NearAmount } from "./amounts";
import { signerOf, type Client } from "./client";
import { contractPlan, viewContract } from "./contract";
import { LinkdropError } from "./errors";
import { checkAccountId } from "./near/account-id";
import { addFullAccessKeyAction, createAccountAction, deployAction, transferAction } from "./near/actions";
import { accountNotFound } from "./near/failures";
import type { Outcome } from "./near/outcome";
import { getAccount, nullIfRefused } from "./near/query";
import { transact } from "./near/transact";

export interface DeployParameters {
  /** The package ships it as `linkdrop-kit/linkdrop.wasm`. */
  code: Uint8Array;
  /** Creates claimers' accounts: "near" or "testnet". Only a first deployment reads this and `ownerId`. */
  rootAccountId: string;
  /** Sets fees and prices. The contract's own account by default. */
  ownerId?: string;
}

export interface Deployment {
  change: "deployed" | "upgraded" | "unchanged";
  codeHash: string;
  /** Null when nothing was sent. */
  outcome: Outcome | null;
}

/** Deploys and initialises, or upgrades and migrates, in one transaction signed by the contract's own account. */
export async function deployContract(client: Client, parameters: DeployParameters): Promise<Deployment> {
  const { contractId } = client;
  const { code, rootAccountId, ownerId = contractId } = parameters;
  const { accountId } = signerOf(client);
  if (accountId !== contractId) {
    throw new LinkdropError("Unauthorized", `Only ${contractId} can deploy to itself, and the signer is ${accountId}.`);
  }
  const account = await getAccount(client, { accountId });
  if (!account) throw accountNotFound(accountId);
  const codeHash = bs58.encode(sha256(code));
  const isOurs = account.codeHash !== null && (await viewContract(client, "get_settings", {}).catch(nullIfRefused));
  if (isOurs && account.codeHash === codeHash) return { change: "unchanged", codeHash, outcome: null };
  if (!isOurs && account.codeHash !== null && account.codeHash !== codeHash) {
    throw new LinkdropError("NotOurContract", `${contractId} runs another contract, which this would destroy.`);
  }

  const setUp = isOurs
    ? contractPlan(client, "migrate", {})
    : contractPlan(client, "new", {
        root_account: checkAccountId(rootAccountId, "The root"),
        owner_id: checkAccountId(ownerId, "The owner"),
      });
  const outcome = await transact(client, { plan: { ...setUp, actions: [deployAction(code), ...setUp.actions] } });
  return { change: isOurs ? "upgraded" : "deployed", codeHash, outcome };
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
