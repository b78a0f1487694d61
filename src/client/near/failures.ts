import { formatNear } from "../amounts";
import { contractError } from "../contract-errors";
import { LinkdropError } from "../errors";
import { dig, isObject, tryParseJson } from "../json";
import { plainText } from "../text";

const LONGEST_QUOTE = 500;

/** Our contracts panic with `Code {"fact":…}`. Any other text is passed on as it is. */
function panicError(text: string, contractId: string): LinkdropError {
  const [, code, json = ""] = /^(?:\w*Error: )?([A-Z][A-Za-z\d]+) (\{.*\})/.exec(text) ?? [];
  const facts = tryParseJson(json);
  if (code !== undefined && isObject(facts)) return contractError(code, facts);
  const panic = plainText(text, LONGEST_QUOTE);
  return new LinkdropError("ContractPanicked", `${contractId} refused the call: ${panic}`, { contractId, panic });
}

export const accountNotFound = (accountId: string) =>
  new LinkdropError("AccountNotFound", `The account ${accountId} does not exist.`, { accountId });

export const accessKeyNotFound = (accountId: string, publicKey: string) =>
  new LinkdropError("AccessKeyNotFound", `${accountId} has no access key ${publicKey}.`, { accountId, publicKey });

function missingCodeError(text: string, contractId: string): LinkdropError | null {
  if (/CodeDoesNotExist|NO_CONTRACT_CODE/.test(text)) {
    return new LinkdropError("ContractNotFound", `No contract is deployed on ${contractId}.`, { contractId });
  }
  if (!text.includes("MethodNotFound")) return null;
  return new LinkdropError("MethodNotFound", `The contract on ${contractId} lacks this method.`, { contractId });
}

/** A failed view is reported in Rust's debug notation, with the panic as a quoted string somewhere inside. */
export function viewError(text: string, contractId: string): LinkdropError {
  const quoted = /(?:panic_msg: |ExecutionError\()"((?:[^"\\]|\\.)*)"/.exec(text)?.[1];
  if (quoted === undefined) {
    return missingCodeError(text, contractId) ?? panicError(text.replace(/^.*?panicked: /, ""), contractId);
  }
  const escapes: Record<string, string> = { n: "\n", r: "\r", t: "\t" };
  const panic = quoted.replace(/\\(?:u\{([\da-f]{1,5})\}|(.))/g, (_, hex: string | undefined, char: string) =>
    hex === undefined ? (escapes[char] ?? char) : String.fromCodePoint(parseInt(hex, 16)),
  );
  return panicError(panic.replace(/^Smart contract panicked: /, ""), contractId);
}

/** For the `Failure` of a receipt that ran on `executorId`. */
export function executionError(failure: unknown, executorId: string): LinkdropError {
  const kind = dig(failure, "ActionError", "kind");
  const execution = dig(kind, "FunctionCallError", "ExecutionError");
  if (typeof execution === "string") return panicError(execution.replace(/^Smart contract panicked: /, ""), executorId);
  if (dig(kind, "AccountDoesNotExist")) return accountNotFound(executorId);
  const text = JSON.stringify(kind ?? failure).slice(0, LONGEST_QUOTE);
  return (
    missingCodeError(text, executorId) ??
    new LinkdropError("TransactionFailed", `The transaction failed on ${executorId}: ${text}`, { failure })
  );
}

/** For an `InvalidTxError`: the chain did not take the transaction, and it cost nothing. */
export function rejectionError(invalid: unknown, signerId: string, publicKey: string): LinkdropError {
  const near = (facts: unknown, name: string, round: "up" | "down") =>
    formatNear(BigInt(`${dig(facts, name) ?? 0}`), { places: 5, round });

  const balance = dig(invalid, "NotEnoughBalance");
  if (isObject(balance)) {
    const message = `${signerId} has ${near(balance, "balance", "down")} and the transaction needs ${near(balance, "cost", "up")}.`;
    return new LinkdropError("NotEnoughBalance", message, balance);
  }
  const storage = dig(invalid, "LackBalanceForState");
  if (isObject(storage)) {
    const message = `${signerId} would be left ${near(storage, "amount", "up")} short of what its storage needs.`;
    return new LinkdropError("NotEnoughBalance", message, storage);
  }
  const allowance = dig(invalid, "InvalidAccessKeyError", "NotEnoughAllowance");
  if (isObject(allowance)) {
    const message = `The key may spend ${near(allowance, "allowance", "down")} more on gas and the transaction needs ${near(allowance, "cost", "up")}.`;
    return new LinkdropError("NotEnoughAllowance", message, allowance);
  }
  if (dig(invalid, "InvalidAccessKeyError", "AccessKeyNotFound")) return accessKeyNotFound(signerId, publicKey);
  if (dig(invalid, "SignerDoesNotExist")) return accountNotFound(signerId);
  const text = JSON.stringify(invalid).slice(0, LONGEST_QUOTE);
  return new LinkdropError("TransactionRejected", `The network rejected the transaction: ${text}`, { invalid });
}
