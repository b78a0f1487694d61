// What the contract tells the outside: its errors and its events.
import { ContractError, type Facts } from "../shared/errors";
import { logEvent } from "../shared/events";
import type { PoapErrorCode, PoapEvents } from "./wire";

export function poapError(code: PoapErrorCode, facts?: Facts): ContractError {
  return new ContractError(code, facts);
}

export function logPoapEvent<Name extends keyof PoapEvents>(name: Name, data: PoapEvents[Name]): void {
  logEvent("poap", name, data);
}

export function logNftEvent(name: "nft_mint" | "nft_transfer", data: object): void {
  logEvent("nep171", name, [data]);
}
