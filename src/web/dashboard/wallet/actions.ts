import type { ConnectorAction } from "@hot-labs/near-connect/build/actions/types";
import { decodeJson } from "../../../client/json";
import { keyText } from "../../../client/keys";
import type { Action, WirePublicKey } from "../../../client/near/actions";

const textOf = (key: WirePublicKey) =>
  "ed25519Key" in key ? keyText("ed25519", key.ed25519Key.data) : keyText("secp256k1", key.secp256k1Key.data);

/** The connector's own converter turns our public keys into "[object Object]". A full key is never asked for. */
export function connectorAction(action: Action): ConnectorAction {
  if ("functionCall" in action) {
    const { methodName, args, gas, deposit } = action.functionCall;
    const params = { methodName, args: decodeJson(args) as object, gas: `${gas}`, deposit: `${deposit}` };
    return { type: "FunctionCall", params };
  }
  if ("deleteKey" in action) return { type: "DeleteKey", params: { publicKey: textOf(action.deleteKey.publicKey) } };
  if ("addKey" in action && "functionCall" in action.addKey.accessKey.permission) {
    const { allowance, receiverId, methodNames } = action.addKey.accessKey.permission.functionCall;
    const permission = { receiverId, allowance: `${allowance}`, methodNames };
    return { type: "AddKey", params: { publicKey: textOf(action.addKey.publicKey), accessKey: { permission } } };
  }
  throw new Error(`The dashboard asks no wallet for this ${Object.keys(action).join()} action.`);
}
