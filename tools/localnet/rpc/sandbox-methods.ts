import type { AccessKey } from "../protocol/actions";
import { ZERO_HASH } from "../protocol/hash";
import { type Account, keyId, type State } from "../runtime/state";
import type { ContractRef } from "../vm/types";
import type { Method } from "./dispatch";
import {
  asAccountId,
  asAmount,
  asBase64,
  asCount,
  asHash,
  asList,
  asObject,
  asPublicKey,
  asText,
  expected,
} from "./params";

/** Keeps nonces, which follow the height, below 2^53: clients read them as JSON numbers. */
const MAX_HEIGHT = 9_000_000_000;

type Patch = (state: State) => void;

function asAccount(value: unknown): Account {
  const fields = asObject(value, "account");
  return {
    amount: asAmount(fields.amount, "amount"),
    locked: asAmount(fields.locked, "locked"),
    storageUsage: asCount(fields.storage_usage, "storage_usage"),
    contract: contractOf(fields),
  };
}

function contractOf({
  code_hash,
  global_contract_hash,
  global_contract_account_id,
}: Record<string, unknown>): ContractRef | null {
  if (global_contract_hash) return { by: "hash", id: asHash(global_contract_hash, "global_contract_hash") };
  if (global_contract_account_id)
    return { by: "account", id: asAccountId(global_contract_account_id, "global_contract_account_id") };
  return code_hash === ZERO_HASH ? null : { by: "local", id: asHash(code_hash, "code_hash") };
}

function asAccessKey(value: unknown): AccessKey {
  const fields = asObject(value, "access_key");
  const nonce = BigInt(asCount(fields.nonce, "nonce"));
  if (fields.permission === "FullAccess") return { nonce, permission: "FullAccess" };
  const {
    allowance = null,
    receiver_id,
    method_names,
  } = asObject(asObject(fields.permission, "permission").FunctionCall, "FunctionCall");
  const permission = {
    allowance: allowance === null ? null : asAmount(allowance, "allowance"),
    receiverId: asText(receiver_id, "receiver_id"),
    methodNames: asList(method_names, "method_names").map((name) => asText(name, "method_names[]")),
  };
  return { nonce, permission };
}

/** `created` gathers the accounts that earlier records of the same patch create. */
function asPatch(record: unknown, created: Set<string>, current: State): Patch {
  const [kind, content] = Object.entries(asObject(record, "records[]"))[0] ?? [];
  const fields = asObject(content, "records[]");
  const id = asAccountId(fields.account_id, "account_id");
  switch (kind) {
    case "Account": {
      const account = asAccount(fields.account);
      created.add(id);
      return (state) => state.setAccount(id, account);
    }
    case "AccessKey": {
      const [publicKey, key] = [asPublicKey(fields.public_key, "public_key"), asAccessKey(fields.access_key)];
      return (state) => state.keys.set(id, keyId(publicKey), key);
    }
    case "Data": {
      const [key, value] = [asBase64(fields.data_key, "data_key"), asBase64(fields.value, "value")];
      return (state) => state.storageOf(id).set(key, value);
    }
    case "Contract": {
      const code = asBase64(fields.code, "code");
      if (!created.has(id) && !current.accounts.get(id)) expected("account_id", `an account that exists, not ${id}`);
      return (state) => {
        const account = state.accounts.get(id);
        if (account) state.setAccount(id, { ...account, contract: { by: "local", id: state.addCode(code) } });
      };
    }
    default:
      return expected("records[]", `an Account, AccessKey, Contract or Data record, not ${kind}`);
  }
}

export const sandboxMethods: Record<string, Method> = {
  sandbox_patch_state(node, params) {
    const created = new Set<string>();
    // Every record is parsed before any is applied, so a bad one changes nothing.
    const patches = asList(asObject(params, "params").records, "records").map((record) =>
      asPatch(record, created, node.chain.state),
    );
    node.producer.makeBlock({ patch: (state) => patches.forEach((patch) => patch(state)) });
    return {};
  },

  sandbox_fast_forward(node, params) {
    const skip = asCount(asObject(params, "params").delta_height, "delta_height");
    if (node.chain.blocks.head.height + skip > MAX_HEIGHT)
      expected("delta_height", `small enough to keep the height below ${MAX_HEIGHT}`);
    node.producer.makeBlock({ skip });
    return {};
  },
};
