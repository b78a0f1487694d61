import { ContractError, type Facts } from "../chain/errors";
import type { TrialErrorCode } from "./wire";

export const TrialError: new (code: TrialErrorCode, facts?: Facts) => Error = ContractError;
