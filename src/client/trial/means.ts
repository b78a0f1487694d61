// Whether a trial account can pay for a call. A call buys all of its gas at the start and gets most of it back a few
// blocks after its result, so the next one may have to wait.
import { EXIT_RESERVE } from "../../contracts/trial/wire";
import { YOCTO_TO_BUY_GAS } from "../amounts";
import type { Client } from "../client";
import { dig } from "../json";
import { accessKeyNotFound } from "../near/failures";
import { catchUp } from "../near/freshness";
import { readAccessKey, type AccessKeyParameters } from "../near/query";
import { exchange } from "../near/rpc";
import { requireTrial, type Trial } from "./account";
import { trialRefusal } from "./refusals";

/** More than an account's storage and a transaction's own fees, which the contract also leaves untouched. */
const BALANCE_MARGIN = 25n * 10n ** 21n;
/** While a call runs or is being refunded, its key's allowance changes at least this often. */
const QUIET_BLOCKS = 8;
/** Each is for a block or more. They end the wait if another program keeps the key busy. */
const MOST_WAITS = 30;

/** Undefined if the node has no such block, or the key is newer. */
async function allowanceAt(client: Client, { accountId, publicKey }: AccessKeyParameters, height: number) {
  const request = { request_type: "view_access_key", account_id: accountId, public_key: publicKey, block_id: height };
  return dig((await exchange(client, "query", request)).result, "permission", "FunctionCall", "allowance");
}

/**
 * Waits for as long as the account is short and a refund may be on its way. Then it refuses a call that the allowance
 * cannot buy. One that the balance may not cover is left to the contract, which knows the exact figure.
 */
export async function awaitMeans(
  client: Client,
  first: Trial,
  publicKey: string,
  cost: { gas: bigint; deposit: bigint },
) {
  const { accountId, rules } = first;
  // No contract can read an allowance, so only a client can keep the last of it for the exit.
  const forGas = cost.gas * YOCTO_TO_BUY_GAS + EXIT_RESERVE;
  for (let waits = 0, { balance } = first; ; waits++) {
    const { key, height } = await readAccessKey(client, { accountId, publicKey });
    if (!key) throw accessKeyNotFound(accountId, publicKey);
    const allowance = key.limits?.allowance ?? null;
    if (allowance === null) return;
    if (allowance >= forGas && balance >= forGas + cost.deposit + rules.repay + BALANCE_MARGIN) return;

    const earlier = await allowanceAt(client, { accountId, publicKey }, Math.max(height - QUIET_BLOCKS, 0));
    if (earlier === `${allowance}` || waits === MOST_WAITS) {
      if (allowance >= forGas) return;
      throw trialRefusal("TrialOutOfGas", { allowance: `${allowance}`, gas: `${cost.gas}`, funder: rules.funderId });
    }
    await catchUp(client);
    ({ balance } = await requireTrial(client, accountId));
  }
}
