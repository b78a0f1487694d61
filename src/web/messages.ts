// Every failure in a visitor's words.
import { isLinkdropError, type Facts } from "../client";
import { plainText } from "../client/text";
import type { Message } from "./ui/screen";

/** In the visitor's own time zone. Null if the contract gave no time that a calendar has. */
function timeOf(nanoseconds: unknown): string | null {
  const time = new Date(/^\d+$/.test(`${nanoseconds}`) ? Number(nanoseconds) / 1e6 : NaN);
  if (Number.isNaN(time.getTime())) return null;
  const day = { day: "numeric", month: "long", year: "numeric" } as const;
  return time.toLocaleString(undefined, { ...day, hour: "numeric", minute: "2-digit", timeZoneName: "short" });
}

const timed = (lead: string, nanoseconds: unknown, otherwise: string) => {
  const time = timeOf(nanoseconds);
  return time === null ? otherwise : `${lead} ${time}.`;
};

const used = (): Message => ({
  icon: "used",
  tone: "plain",
  title: "This link has been used",
  text: "It was claimed already, or its sender took it back.",
});

const tooSoon = (facts: Facts): Message => ({
  icon: "clock",
  tone: "warn",
  title: "Too soon to use this link again",
  text: timed("Its next use opens on", facts.next_ns, "Come back later."),
});

const offline = (): Message => ({
  icon: "offline",
  tone: "warn",
  title: "Cannot reach the network",
  text: "Nothing is lost. Check your connection and try again.",
});

const stillWorks = (title: string, advice: string): Message => ({ title, text: `The link still works. ${advice}` });

const MESSAGES: Record<string, (facts: Facts) => Message> = {
  InvalidLink: () => ({
    icon: "link",
    title: "This link is incomplete",
    text: "Part of it is missing or mistyped. Copy the whole link and open it again.",
  }),
  ContractNotServed: () => ({
    icon: "link",
    title: "This link is for another site",
    text: "This page does not open links of that contract. Ask the sender where to open it.",
  }),
  ContractMissing: () => ({
    icon: "link",
    title: "This link is not for this network",
    text: "Its contract does not exist here. It may be mistyped, or meant for another NEAR network.",
  }),
  UnknownKey: used,
  LinkUsedUp: used,
  DropNotStarted: (facts) => ({
    icon: "clock",
    tone: "warn",
    title: "This link is not open yet",
    text: timed("It opens on", facts.start_ns, "Come back later."),
  }),
  DropExpired: (facts) => ({
    icon: "clock",
    tone: "plain",
    title: "This link has expired",
    text: timed("It could be claimed until", facts.end_ns, "It can no longer be claimed."),
  }),
  Throttled: tooSoon,
  IntervalNotReached: tooSoon,
  OutOfStock: () => ({
    icon: "box",
    tone: "warn",
    title: "This drop is out of stock",
    text: "Keep the link: it works again if the sender adds more.",
  }),
  LinkBusy: () => ({
    icon: "clock",
    tone: "warn",
    title: "This link is busy",
    text: "Another claim of it is under way. Try again in a moment.",
  }),
  NotEnoughAllowance: () => ({
    title: "This link has no gas left",
    text: "What it holds is safe. Try again in a moment, or ask the sender to top it up.",
  }),
  WrongUse: () => ({ title: "Someone else just used this link", text: "Check what it holds now, and try again." }),
  PasswordRequired: () => ({ title: "This link needs its password", text: "Enter it to go on." }),
  WrongPassword: () => stillWorks("That password is wrong", "Check it with the sender."),
  WrongRecipient: () => ({ title: "This link is for another account", text: "Only that account can claim it." }),
  MethodNotAllowed: () => stillWorks("This link cannot be claimed that way", "Go back and choose another."),
  AccountNotFound: () => stillWorks("There is no such account", "Check the spelling."),
  AccountExists: () => stillWorks("That name is taken", "Try another name."),
  AccountNotCreated: () => stillWorks("That name could not be created", "It may just have been taken: try another."),
  NothingDelivered: () => stillWorks("Nothing could be delivered", "Try again later."),
  ClaimFailed: () => stillWorks("The claim was refused", "It may need a password, or not be open now."),
  ClaimLost: () => ({ title: "Your earlier claim did not go through", text: "Nothing was lost." }),
  UnsafeTrialLink: () => ({
    title: "This trial link must be replaced",
    text: "It would make an account that nobody can use. Ask its sender to refund it and send you a new one.",
  }),
  CodeNotPublished: () => stillWorks("This trial is not ready", "Ask its sender to publish the trial's code."),
  OtherTab: () => ({
    tone: "warn",
    title: "This link is open in another tab",
    text: "Try again to see how its claim went.",
  }),
  NetworkUnavailable: offline,
  RpcRefused: offline,
  OutcomeUnknown: offline,
};

export function messageFor(error: unknown): Message {
  const known = isLinkdropError(error) && Object.hasOwn(MESSAGES, error.code) && MESSAGES[error.code]?.(error.facts);
  // The text can be a stranger's, so it is marked as a report rather than shown as this page's advice.
  const report = plainText(error instanceof Error ? error.message : `${error}`, 300);
  return {
    icon: "alert",
    tone: "bad",
    ...(known || { title: "That did not work", text: `The reason given: “${report}”` }),
  };
}
