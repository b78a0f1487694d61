// Every failure in a visitor's words.
import type { Facts } from "../client";
import { isLinkdropError } from "../client/errors";
import { plainText } from "../client/text";
import { timeText } from "./languages/format";
import { sayTitle, sayTitled } from "./languages/say";
import type { Message } from "./ui/screen";

/** It has a title alone if the contract gave no time that a calendar has. */
function timed(key: "notOpenYet" | "tooSoon" | "expired", nanoseconds: unknown): Message {
  const time = new Date(/^\d+$/.test(`${nanoseconds}`) ? Number(nanoseconds) / 1e6 : NaN);
  const words = Number.isNaN(time.getTime()) ? { title: sayTitle(key) } : sayTitled(key, { time: timeText(time) });
  return { icon: "clock", tone: key === "expired" ? "plain" : "warn", ...words };
}

const used = (): Message => ({ icon: "used", tone: "plain", ...sayTitled("used") });
const tooSoon = (facts: Facts) => timed("tooSoon", facts.next_ns);
const offline = (): Message => ({ icon: "offline", tone: "warn", ...sayTitled("offline") });

const MESSAGES: Record<string, (facts: Facts) => Message> = {
  InvalidLink: () => ({ icon: "link", ...sayTitled("incomplete") }),
  ContractNotServed: () => ({ icon: "link", ...sayTitled("otherSite") }),
  ContractMissing: () => ({ icon: "link", ...sayTitled("otherNetwork") }),
  UnknownKey: (facts) => (facts.mayBeCutShort ? { icon: "link", tone: "warn", ...sayTitled("cutShort") } : used()),
  LinkUsedUp: used,
  NoLinksLeft: () => ({ icon: "used", tone: "plain", ...sayTitled("noneLeft") }),
  DropNotStarted: (facts) => timed("notOpenYet", facts.start_ns),
  DropExpired: (facts) => timed("expired", facts.end_ns),
  Throttled: tooSoon,
  IntervalNotReached: tooSoon,
  OutOfStock: () => ({ icon: "box", tone: "warn", ...sayTitled("outOfStock") }),
  LinkBusy: () => ({ icon: "clock", tone: "warn", ...sayTitled("linkBusy") }),
  NotEnoughAllowance: () => sayTitled("noGas"),
  NoMovesLeft: () => sayTitled("cannotHandOn"),
  WrongUse: () => sayTitled("overtaken"),
  PasswordRequired: () => sayTitled("passwordRequired"),
  WrongPassword: () => sayTitled("wrongPassword"),
  WrongRecipient: () => sayTitled("wrongRecipient"),
  MethodNotAllowed: () => sayTitled("wrongMethod"),
  AccountNotFound: () => sayTitled("accountMissing"),
  AccountExists: () => sayTitled("accountExists"),
  AccountNotCreated: () => sayTitled("accountNotCreated"),
  NothingDelivered: () => sayTitled("nothingDelivered"),
  NotRegistered: ({ contractId }) => sayTitled("notRegistered", { account: `${contractId}` }),
  ClaimFailed: () => sayTitled("claimRefused"),
  ClaimLost: () => sayTitled("claimLost"),
  UnsafeTrialLink: () => sayTitled("unsafeTrial"),
  CodeNotPublished: () => sayTitled("trialNotReady"),
  OtherTab: () => ({ tone: "warn", ...sayTitled("otherTab") }),
  PasskeyCancelled: () => ({ tone: "warn", ...sayTitled("passkeyCancelled") }),
  PasskeyUnsupported: () => sayTitled("passkeyUnsupported"),
  PasskeyNotOwner: () => sayTitled("passkeyNotOwner"),
  ScriptMissing: () => ({ icon: "offline", tone: "warn", ...sayTitled("scriptMissing") }),
  NetworkUnavailable: offline,
  RpcRefused: offline,
  OutcomeUnknown: offline,
};

export function messageFor(error: unknown): Message {
  const known = isLinkdropError(error) && Object.hasOwn(MESSAGES, error.code) && MESSAGES[error.code]?.(error.facts);
  // The text can be a stranger's, so it is marked as a report rather than shown as this page's advice.
  const reason = plainText(error instanceof Error ? error.message : `${error}`, 300) ?? "";
  return { icon: "alert", tone: "bad", ...(known || sayTitled("unexpected", { reason })) };
}
