import { logEvent } from "../shared/events";
import type { KeypomEvents, LinkdropEvents } from "./wire";

export function emit<Name extends keyof LinkdropEvents>(event: Name, data: LinkdropEvents[Name]): void {
  logEvent("linkdrop", event, data);
}

export function emitKeypom<Name extends keyof KeypomEvents>(event: Name, data: KeypomEvents[Name]): void {
  logEvent("keypom", event, data);
}
