// An event's name and details, kept in its drop's metadata.
import { dig, tryParseJson } from "../json";
import { plainText } from "../text";

export const EVENT_LIMITS = { nameCharacters: 100, detailsCharacters: 500 } as const;

const FORMAT_VERSION = 1;

/** The drop metadata that marks an event. */
export const eventMetadata = ({ name, details }: { name: string; details?: string }): string =>
  JSON.stringify({ event: { version: FORMAT_VERSION, name, details } });

/** Null if the metadata marks no event. */
export function readEventMetadata(metadata: string | null): { name: string; details: string | null } | null {
  const event = dig(tryParseJson(metadata ?? ""), "event");
  const name = plainText(dig(event, "name"), EVENT_LIMITS.nameCharacters);
  if (dig(event, "version") !== FORMAT_VERSION || name === null) return null;
  return { name, details: plainText(dig(event, "details"), EVENT_LIMITS.detailsCharacters) };
}
