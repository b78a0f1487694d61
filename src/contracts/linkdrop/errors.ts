import { ContractError } from "../shared/errors";
import type { ErrorCode } from "./wire";

export class LinkdropError extends ContractError<ErrorCode> {}

export function unauthorized(caller: string, allowed: string): LinkdropError {
  return new LinkdropError("Unauthorized", { caller, allowed });
}

export function gasTooLow(required: bigint, attached: bigint): LinkdropError {
  return new LinkdropError("GasTooLow", { required: `${required}`, attached: `${attached}` });
}

export function tooLittle(
  code: "InsufficientDeposit" | "InsufficientBalance",
  accountId: string,
  needed: bigint,
  available: bigint,
): LinkdropError {
  const amounts = { needed: `${needed}`, available: `${available}`, shortfall: `${needed - available}` };
  return new LinkdropError(code, { account_id: accountId, ...amounts });
}
