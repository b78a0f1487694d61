import type { LinkTerms } from "../claims/terms";
import { tryParseJson } from "../json";
import { fromWireRules, type TrialRules } from "./rules";

export interface TrialOffer {
  rules: TrialRules;
  /** The account is made directly under this one. */
  rootAccountId: string;
  dropId: string | null;
}

/** The trial that a link's calls describe, whichever client made it. */
export function trialOfferOf({ calls, dropId }: Pick<LinkTerms, "calls" | "dropId">): TrialOffer | null {
  const [creation, setup] = calls;
  if (calls.length !== 2 || creation?.method !== "create_account_advanced" || creation.receiverId === null) return null;
  if (setup?.method !== "setup" || setup.receiverId !== null) return null;
  const rules = fromWireRules(tryParseJson(setup.args), `${creation.deposit}`);
  return rules && { rules, rootAccountId: creation.receiverId, dropId };
}
