// Undoes what mail, chat programs and mail filters do to a link.
import { fromBase64 } from "./near/base64";

const MOST_WRAPPINGS = 6;
/** A line's end with its soft-break sign and quote marks, a tag that breaks lines, or an invisible character. */
const BREAKS = /=?[\r\n][\s>]*|<w?br\s*\/?>|\p{DI}/giu;
const ENTITIES: Record<string, string> = { amp: "&", num: "#", sol: "/", period: ".", lowbar: "_", colon: ":" };

function fromBase64Url(text: string): string {
  try {
    return new TextDecoder().decode(fromBase64(text.replace(/-/g, "+").replace(/_/g, "/")));
  } catch {
    return "";
  }
}

/** Proofpoint's version 3 puts "*" for a character and "**" with a count for a run, and lists them after the link. */
function restoreStars(_: string, link: string, listed = ""): string {
  const characters = [...fromBase64Url(listed)];
  return link.replace(/\*(?:\*([\w-]))?/g, (_, count?: string) => {
    // The count is a base64 digit, from "A" for two.
    const length = count ? 2 + fromBase64Url(`AAA${count}`).charCodeAt(2) : 1;
    return characters.splice(0, length).join("") || "#";
  });
}

const unescapeOnce = (text: string): string =>
  text.replace(/(?:%[\da-f]{2})+|&#(x?[\da-f]{1,5});|&(\w+);|=3D/gi, (escape, code?: string, name?: string) => {
    if (code) return String.fromCodePoint(Number(`0${code}`) || 32);
    if (name) return ENTITIES[name.toLowerCase()] ?? " ";
    return escape[0] === "=" ? "=" : (new URLSearchParams(`=${escape}`).get("") ?? "");
  });

function unwrapOnce(text: string): string {
  const unwrapped = text
    .replace(/^.*?\/v3\/__(.*)__;([\w-]*).*/, restoreStars)
    .replace(/^.*?\/v2\/url\?u=?([^&]*).*/, (_, link: string) =>
      unescapeOnce(link.replace(/-/g, "%").replace(/_/g, "/")),
    )
    // "http" in base64, as Sophos writes it.
    .replace(/aHR0c[\w-]+/, (link) => `${fromBase64Url(link)}&`);
  return unwrapped === text ? unescapeOnce(text) : unwrapped;
}

/** The text on one line, and then again each time that a wrapper or an encoding has been taken off. */
export function layersOf(text: string, wrappingsLeft = MOST_WRAPPINGS): string[] {
  const layer = text.normalize("NFKC").replace(BREAKS, "");
  const inner = unwrapOnce(layer);
  return inner === layer || wrappingsLeft === 0 ? [layer] : [layer, ...layersOf(inner, wrappingsLeft - 1)];
}
