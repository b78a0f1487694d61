// A funder's words and picture, kept in the drop's metadata. Anyone can write any sender's name there, so whatever
// shows a note also shows the funder's account.
import { dig, isObject, tryParseJson } from "../json";
import { plainText } from "../text";

export const GIFT_NOTE_LIMITS = { senderCharacters: 60, messageCharacters: 300, pictureCharacters: 500 } as const;

const FORMAT_VERSION = 1;

export interface GiftNote {
  sender: string | null;
  message: string | null;
  /** An https or ipfs address. */
  picture: string | null;
}

/** The drop metadata that carries a note. `metadata` is a JSON object to add it to, such as an event's. */
export function withGiftNote(note: Partial<GiftNote>, metadata?: string): string {
  const others = tryParseJson(metadata ?? "");
  return JSON.stringify({ ...(isObject(others) ? others : {}), gift: { version: FORMAT_VERSION, ...note } });
}

/** Null if the metadata holds no note. */
export function giftNoteOf(metadata: string | null | undefined): GiftNote | null {
  const gift = dig(tryParseJson(metadata ?? ""), "gift");
  if (dig(gift, "version") !== FORMAT_VERSION) return null;
  return {
    sender: plainText(dig(gift, "sender"), GIFT_NOTE_LIMITS.senderCharacters),
    message: plainText(dig(gift, "message"), GIFT_NOTE_LIMITS.messageCharacters),
    picture: plainText(dig(gift, "picture"), GIFT_NOTE_LIMITS.pictureCharacters),
  };
}
