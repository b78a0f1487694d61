// The half of the test wallet that holds keys: it sends what NEAR Connect hands over, with an account's full key.
import type { ConnectorAction } from "@hot-labs/near-connect/build/actions/types";
import { createClient } from "../../client/client";
import { keySigner } from "../../client/keys";
import { type Action, callAction, deleteKeyAction, wirePublicKey } from "../../client/near/actions";
import { transact } from "../../client/near/transact";

export interface TestAccount {
  accountId: string;
  secretKey: string;
}

export interface Transaction {
  receiverId: string;
  actions: ConnectorAction[];
}

function actionOf(action: ConnectorAction): Action {
  if (action.type === "FunctionCall") {
    const { methodName: method, args, gas, deposit } = action.params;
    return callAction({ method, args, gas: BigInt(gas), deposit: BigInt(deposit) });
  }
  if (action.type === "DeleteKey") return deleteKeyAction(action.params.publicKey);
  if (action.type === "AddKey" && action.params.accessKey.permission !== "FullAccess") {
    const { receiverId, allowance = "250000000000000000000000", methodNames = [] } = action.params.accessKey.permission;
    const permission = { functionCall: { receiverId, allowance: BigInt(allowance), methodNames } };
    return { addKey: { publicKey: wirePublicKey(action.params.publicKey), accessKey: { nonce: 0n, permission } } };
  }
  throw new Error(`The test wallet does not sign this ${action.type}.`);
}

/** Like most wallets, it sends one after another, and throws at the first that fails. */
export async function sendAll(rpcUrl: string, account: TestAccount, transactions: Transaction[]) {
  const client = createClient({ rpcUrl, contractId: account.accountId, signer: keySigner(account) });
  const outcomes = [];
  for (const { receiverId, actions } of transactions) {
    const { hash } = await transact(client, { plan: { receiverId, actions: actions.map(actionOf) } });
    outcomes.push({ transaction: { hash } });
  }
  return outcomes;
}
