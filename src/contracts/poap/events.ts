import { logEvent } from "../shared/events";
import type { PoapEvents } from "./wire";

export function logPoapEvent<Name extends keyof PoapEvents>(name: Name, data: PoapEvents[Name]): void {
  logEvent("poap", name, data);
}

export function logNftEvent(name: "nft_mint" | "nft_transfer", data: object): void {
  logEvent("nep171", name, [data]);
}
