import { TGAS } from "../amounts";
import type { Client } from "../client";
import { codeHashOf, type DeploymentPlan, runningCodeHash } from "../deploy";
import { LinkdropError } from "../errors";
import { callAction, callPlan, deployAction } from "../near/actions";
import { getAccount, nullIfRefused, view } from "../near/query";
import { transact } from "../near/transact";

const SET_UP_GAS = 50n * TGAS;

/** What `deployPoap` would do, or its refusal. */
export async function planPoap(client: Client, poapId: string, code: Uint8Array): Promise<DeploymentPlan> {
  const codeHash = codeHashOf(code);
  const account = await getAccount(client, { accountId: poapId });
  const running = account && (await runningCodeHash(client, account));
  if (running === null) return { change: "deployed", codeHash, sendsCode: true };
  // Other NFT series contracts have the same methods, and other state, which new code would make unreadable.
  if (running !== codeHash) {
    throw new LinkdropError(
      "NotOurContract",
      `${poapId} runs other code, which this would destroy. Use a new account.`,
    );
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
