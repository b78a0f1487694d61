import { existsSync } from "node:fs";
import {
  callAction,
  callPlan,
  type Client,
  deployAction,
  type DeploymentPlan,
  getAccount,
  TGAS,
  transact,
  view,
} from "..";
import { codeHashOf, runningCodeHash, stakeFor } from "../deploy";
import { nullIfRefused } from "../near/query";
import { CommandError } from "../../cli/errors";
import { readBytes } from "../../cli/files";
import { packageFile } from "../../package-files";

/** Covers the first state, the gas that deploying buys, and the spare NEAR that gas refunds are paid from. */
const WORKING_BALANCE = 2n * 10n ** 24n;
const SET_UP_GAS = 50n * TGAS;

export function shippedWasm(name: "linkdrop" | "poap"): Uint8Array {
  const path = packageFile("build", `${name}.wasm`);
  if (!existsSync(path)) throw new CommandError("NotBuilt", `${path} is missing. Run npm run build.`);
  return readBytes(path);
}

export const balanceToRun = (code: Uint8Array): bigint => stakeFor(code) + WORKING_BALANCE;

/** What `deployPoap` would do, or its refusal. */
export async function planPoap(client: Client, poapId: string, code: Uint8Array): Promise<DeploymentPlan> {
  const codeHash = codeHashOf(code);
  const account = await getAccount(client, { accountId: poapId });
  const running = account && (await runningCodeHash(client, account));
  if (running === null) return { change: "deployed", codeHash, sendsCode: true };
  // Other NFT series contracts have the same methods, and other state, which new code would make unreadable.
  if (running !== codeHash) {
    throw new CommandError("NotOurContract", `${poapId} runs other code, which this would destroy. Use a new account.`);
  }
  const isSetUp = await view(client, { contractId: poapId, method: "nft_metadata" }).catch(nullIfRefused);
  return { change: isSetUp ? "unchanged" : "deployed", codeHash, sendsCode: false };
}

/** Deploys the POAP contract on the signer's account, and lets the client's linkdrop contract mint. */
export async function deployPoap(client: Client, poapId: string, code: Uint8Array) {
  const { change, codeHash, sendsCode } = await planPoap(client, poapId, code);
  const minter = { account_id: client.contractId };
  const approve = { method: "add_approved_minter", args: minter, gas: SET_UP_GAS };
  if (change === "deployed") {
    const init = callAction({ method: "new_default_meta", args: { owner_id: poapId }, gas: SET_UP_GAS });
    const actions = [...(sendsCode ? [deployAction(code)] : []), init, callAction(approve)];
    await transact(client, { plan: { receiverId: poapId, actions } });
  } else if (!(await view(client, { contractId: poapId, method: "is_approved_minter", args: minter }))) {
    await transact(client, { plan: callPlan(poapId, approve) });
  }
  return { change, codeHash };
}
