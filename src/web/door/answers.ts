// What the door tells its staff.
import { isLinkdropError, type Admission } from "../../client";
import { plainText } from "../../client/text";
import type { Message } from "../ui/screen";

const AMBER = { icon: "alert", tone: "warn" } as const;

const VERDICTS = {
  admitted: { title: "Admitted", icon: "check", tone: "good" },
  "already-used": {
    title: "Already used",
    icon: "used",
    tone: "bad",
    text: "This link is spent, or was handed on or taken back.",
  },
  "not-for-this-event": { title: "Not for this event", icon: "cross", tone: "bad" },
} as const;

export const READY: Message = { icon: "scan", tone: "plain", title: "Ready", text: "Scan or paste a ticket." };
export const CHECKING: Message = { icon: "spinner", tone: "plain", title: "Checking" };
export const NO_CONNECTION: Message = {
  ...AMBER,
  icon: "offline",
  title: "No connection",
  text: "Keep the guest here. The answer will come by itself.",
};

export const notChecked = (text: string): Message => ({ ...AMBER, title: "Not checked", text });

export const answerTo = ({ verdict, ticketNumber }: Admission): Message => ({
  ...VERDICTS[verdict],
  ...(ticketNumber !== null && { text: `Ticket ${ticketNumber}` }),
});

export function answerToFailure(error: unknown): Message {
  if (isLinkdropError(error, "InvalidLink"))
    return { ...VERDICTS["not-for-this-event"], text: "This is not a ticket." };
  if (isLinkdropError(error, "WrongPassword")) {
    return { ...AMBER, title: "Wrong password", text: "Lock the scanner and enter the event's password again." };
  }
  return notChecked(plainText(error instanceof Error ? error.message : `${error}`, 300) ?? "");
}
