import type { AccessKey, Action } from "../protocol/actions";
import { sha256 } from "../protocol/hash";
import type { Json } from "../protocol/json";
import { formatKey } from "../protocol/keys";
import type { Transaction } from "../protocol/transaction";
import type { ActionReceipt, Outcome } from "../runtime/types";
import type { GasProfile } from "../vm/types";

export function accessKeyView({ nonce, permission }: AccessKey): Record<string, Json> {
  if (permission === "FullAccess") return { nonce, permission };
  const { allowance, receiverId: receiver_id, methodNames: method_names } = permission;
  return {
    nonce,
    permission: { FunctionCall: { allowance: allowance?.toString() ?? null, receiver_id, method_names } },
  };
}

/** Nodes show code by its hash. */
const codeView = (code: Buffer): Json => ({ code: sha256(code).toString("base64") });

function actionView(action: Action): Json {
  switch (action.type) {
    case "CreateAccount":
      return action.type;
    case "DeployContract":
      return { DeployContract: codeView(action.code) };
    case "FunctionCall": {
      const { method: method_name, args, gas, deposit } = action;
      return { FunctionCall: { method_name, args: args.toString("base64"), gas, deposit: `${deposit}` } };
    }
    case "Transfer":
      return { Transfer: { deposit: `${action.deposit}` } };
    case "Stake":
      return { Stake: { stake: `${action.stake}`, public_key: formatKey(action.publicKey) } };
    case "AddKey":
      return { AddKey: { public_key: formatKey(action.publicKey), access_key: accessKeyView(action.accessKey) } };
    case "DeleteKey":
      return { DeleteKey: { public_key: formatKey(action.publicKey) } };
    case "DeleteAccount":
      return { DeleteAccount: { beneficiary_id: action.beneficiaryId } };
    case "Delegate": {
      const delegate_action = {
        sender_id: action.senderId,
        receiver_id: action.receiverId,
        actions: action.actions.map(actionView),
        nonce: action.nonce,
        max_block_height: action.maxBlockHeight,
        public_key: formatKey(action.publicKey),
      };
      return { Delegate: { delegate_action, signature: formatKey(action.signature) } };
    }
    case "DeployGlobalContract":
      return { [action.by === "hash" ? action.type : `${action.type}ByAccountId`]: codeView(action.code) };
    case "UseGlobalContract": {
      const { by, id } = action.contract;
      return by === "hash"
        ? { UseGlobalContract: { code_hash: id } }
        : { UseGlobalContractByAccountId: { account_id: id } };
    }
  }
}

export function transactionView(tx: Transaction): Json {
  return {
    signer_id: tx.signerId,
    public_key: formatKey(tx.publicKey),
    nonce: tx.nonce,
    receiver_id: tx.receiverId,
    actions: tx.actions.map(actionView),
    priority_fee: 0,
    signature: formatKey(tx.signature),
    hash: tx.hash,
  };
}

export function receiptView(receipt: ActionReceipt): Json {
  const Action = {
    signer_id: receipt.signerId,
    signer_public_key: formatKey(receipt.signerKey),
    gas_price: `${receipt.gasPrice}`,
    output_data_receivers: receipt.outputs.map(({ dataId, receiverId }) => ({
      data_id: dataId,
      receiver_id: receiverId,
    })),
    input_data_ids: receipt.inputs,
    actions: receipt.actions.map(actionView),
    is_promise_yield: receipt.isYield ?? false,
    refund_to: receipt.refundTo,
  };
  const { predecessorId: predecessor_id, receiverId: receiver_id, id: receipt_id } = receipt;
  return { predecessor_id, receiver_id, receipt_id, receipt: { Action }, priority: 0 };
}

export function outcomeView(outcome: Outcome) {
  const { profiles } = outcome;
  return {
    proof: [],
    block_hash: outcome.block.hash,
    id: outcome.id,
    outcome: {
      logs: outcome.logs,
      receipt_ids: outcome.receiptIds,
      gas_burnt: outcome.gasBurnt,
      tokens_burnt: `${outcome.tokensBurnt}`,
      executor_id: outcome.executorId,
      status: outcome.status,
      metadata: profiles ? { version: 3, gas_profile: profileView(profiles) } : { version: 1, gas_profile: null },
    },
  };
}

function profileView(profiles: GasProfile[]): Json {
  const rows = (cost_category: string, ledgers: Record<string, number>[]): Json[] => {
    const totals = new Map<string, number>();
    for (const [name, gas] of ledgers.flatMap((ledger) => Object.entries(ledger))) {
      if (gas > 0) totals.set(name.toUpperCase(), (totals.get(name.toUpperCase()) ?? 0) + gas);
    }
    return [...totals.keys()].sort().map((cost) => ({ cost_category, cost, gas_used: `${totals.get(cost)}` }));
  };
  return [
    ...rows(
      "ACTION_COST",
      profiles.map(({ actions }) => actions),
    ),
    ...rows(
      "WASM_HOST_COST",
      profiles.map(({ host, instructions }) => ({ ...host, wasm_instruction: instructions })),
    ),
  ];
}
