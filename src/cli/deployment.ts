import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import bs58 from "bs58";
import { callAction, callPlan, type Client, deployAction, getAccount, TGAS, transact, view } from "../client";
import { CommandError } from "./errors";
import { readBytes } from "./files";
import { packageFile } from "./package-files";

const YOCTO_PER_BYTE = 10n ** 19n;
/** Covers the first state, the gas that deploying buys, and the spare NEAR that gas refunds are paid from. */
const WORKING_BALANCE = 2n * 10n ** 24n;
const SET_UP_GAS = 50n * TGAS;

export function shippedWasm(name: "linkdrop" | "poap"): Uint8Array {
  const path = packageFile("build", `${name}.wasm`);
  if (!existsSync(path)) throw new CommandError("NotBuilt", `${path} is missing. Run npm run build.`);
  return readBytes(path);
}

export const codeHashOf = (code: Uint8Array): string => bs58.encode(createHash("sha256").update(code).digest());

/** The NEAR that the code locks for as long as it is deployed. */
export const stakeFor = (code: Uint8Array): bigint => BigInt(code.length) * YOCTO_PER_BYTE;

export const balanceToRun = (code: Uint8Array): bigint => stakeFor(code) + WORKING_BALANCE;

/** Deploys the POAP contract on the signer's account, and lets the client's linkdrop contract mint. */
export async function deployPoap(client: Client, poapId: string, code: Uint8Array) {
  const codeHash = codeHashOf(code);
  const current = (await getAccount(client, { accountId: poapId }))?.codeHash ?? null;
  const minter = { account_id: client.contractId };
  const approve = { method: "add_approved_minter", args: minter, gas: SET_UP_GAS };
  if (current === null) {
    const init = callAction({ method: "new_default_meta", args: { owner_id: poapId }, gas: SET_UP_GAS });
    await transact(client, { plan: { receiverId: poapId, actions: [deployAction(code), init, callAction(approve)] } });
    return { change: "deployed", codeHash };
  }
  // Other NFT series contracts have the same methods, and other state, which new code would make unreadable.
  if (current !== codeHash) {
    throw new CommandError("NotOurContract", `${poapId} runs other code, which this would destroy. Use a new account.`);
  }
  const isMinter = await view(client, { contractId: poapId, method: "is_approved_minter", args: minter });
  if (!isMinter) await transact(client, { plan: callPlan(poapId, approve) });
  return { change: "unchanged", codeHash };
}
