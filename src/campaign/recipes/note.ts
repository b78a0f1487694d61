// A gift's sender, message and picture. What a page would cut short or leave out is refused here, before it is paid for.
import { GIFT_NOTE_LIMITS, withGiftNote } from "../../client";
import { isObject, tryParseJson } from "../../client/json";
import { CampaignError } from "../errors";

export interface NoteOptions {
  /** The name that the gift is from. The funder's account is always shown beside it. */
  sender?: string;
  message?: string;
  /** An https or ipfs address. */
  picture?: string;
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

const badValue = (option: string, problem: string) =>
  new CampaignError("BadArgument", problem, { reason: "BadValue", option });

function checkedText(option: keyof NoteOptions, given: string | undefined): string | undefined {
  const text = given?.trim();
  const [length, most] = [[...(text ?? "")].length, GIFT_NOTE_LIMITS[`${option}Characters`]];
  if (length > most) throw badValue(option, `has ${length} characters, and the limit is ${most}.`);
  return text || undefined;
}

function isPictureAddress(text: string): boolean {
  if (!/^(https?|ipfs):\/\/[^\s/]\S*$/.test(text) || !URL.canParse(text)) return false;
  const { protocol, hostname, username, password } = new URL(text);
  return username + password === "" && (protocol !== "http:" || LOOPBACK.test(hostname));
}

/** The drop's metadata with the note added, or as it was if there is no note. */
export function metadataWithNote(options: NoteOptions, metadata?: string): string | undefined {
  const sender = checkedText("sender", options.sender);
  const message = checkedText("message", options.message);
  const picture = checkedText("picture", options.picture);
  if ((sender ?? message ?? picture) === undefined) return metadata;
  if (picture !== undefined && !isPictureAddress(picture)) {
    throw badValue("picture", "must be a public address that starts with https:// or ipfs://.");
  }
  if (metadata && !isObject(tryParseJson(metadata))) {
    throw badValue("drop", 'has a "metadata" that is not a JSON object, so a note cannot be added to it.');
  }
  return withGiftNote({ sender, message, picture }, metadata);
}
