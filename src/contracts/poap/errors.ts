import { ContractError, type Facts } from "../shared/errors";
import type { PoapErrorCode } from "./wire";

export function poapError(code: PoapErrorCode, facts?: Facts): ContractError {
  return new ContractError(code, facts);
}
