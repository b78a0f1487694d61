import { ContractError, type Facts } from "../shared/errors";
import type { TrialErrorCode } from "./wire";

export const TrialError: new (code: TrialErrorCode, facts?: Facts) => ContractError = ContractError;
