// Trials: each link opens an account whose balance can be spent only on one app, until its holder takes it over.
import {
  type Client,
  createDrop,
  type CreateDropParameters,
  formatNear,
  getAccount,
  parseNear,
  quoteDrop,
  viewContract,
} from "../../client";
import { contractError } from "../../client/contract-errors";
import {
  isTrialCodePublished,
  publishingCost,
  publishTrialCode,
  trialCodeHash,
  trialDrop,
  type TrialTerms,
} from "../../client/trial";
import { whyUncallable } from "../../client/trial/methods";
import { checkedRoot, refuseIgnoredOptions } from "../../client/trial/root";
import { CampaignError, type Reason } from "../errors";
import { refuseRowsWith } from "../recipients/audience";
import { costText, holdingText } from "../words";
import { type TimeOptions, timeRules } from "./moments";
import type { Draft, DraftContext, FundDrop, FundingContext, Recipe } from "./recipe";

/** Buys the gas of publishing, which is under 10 TGas. Most of it comes back. */
const PUBLISHING_GAS_RESERVE = parseNear("0.02 NEAR");

/** Amounts carry their unit, as in "0.5 NEAR". */
export interface TrialOptions extends TimeOptions, Pick<TrialTerms, "repay" | "repayTo" | "gasAllowance"> {
  /** The contracts that the accounts may call. */
  allow?: TrialTerms["contracts"];
  /** What each account starts with. */
  balance?: string;
  /** How much must be spent before the holder may keep the account. */
  spend?: string;
  /** The same, given as what is then left of the balance. */
  floor?: string;
}

type LoadCode = NonNullable<FundingContext["trialCode"]>;

/** `trialCode` loads `linkdrop-kit/trial.wasm`. */
export function trialRecipe(options: TrialOptions, trialCode: LoadCode): Recipe {
  const { allow, balance, spend, floor, repay, repayTo, gasAllowance, opens, expires } = options;
  return {
    kind: "trial",
    needsPage: true,
    request: { allow, balance, spend, floor, repay, repayTo, gasAllowance, opens, expires },
    draft: (context) => draftTrial(options, trialCode, context),
  };
}

async function draftTrial(
  options: TrialOptions,
  trialCode: LoadCode,
  { client, audience, now }: DraftContext,
): Promise<Draft> {
  const terms = termsOf(options);
  refuseRowsWith(audience, ["amount", "token", "nft"], "every trial starts with the same balance");
  refuseRowsWith(audience, ["account"], "a trial link opens a new one");
  const code = await trialCode();
  const codeHash = trialCodeHash(code);
  const spec = { ...(await trialDrop(client, { terms, codeHash })), ...timeRules(options, now) };
  await refuseMissingNames(client, terms);

  const draft = { drops: [{ spec }], gift: `a trial account with ${terms.startingBalance}`, details: { codeHash } };
  if (await isTrialCodePublished(client, { codeHash })) return draft;
  const setUpCost = publishingCost(code);
  const cost = formatNear(setUpCost, { places: 2, round: "up" });
  const message = `The trial contract is not on this network yet. Publishing it burns ${cost}, once and for good.`;
  return { ...draft, setUpCost, warnings: [{ code: "TrialCodeUnpublished", message }] };
}

function termsOf({ allow, balance, spend, floor, repay, repayTo, gasAllowance }: TrialOptions): TrialTerms {
  const refuse = (reason: Reason, message: string) => new CampaignError("BadArgument", message, { reason });
  if (!allow) throw refuse("NothingAllowed", "A trial needs the contracts that its accounts may call.");
  if (balance === undefined) throw refuse("BalanceMissing", "A trial needs a starting balance.");
  if (floor !== undefined && parseNear(floor) >= parseNear(balance)) {
    throw refuse("FloorTooHigh", "The floor must be below the starting balance.");
  }
  const toSpend = floor === undefined ? spend : formatNear(parseNear(balance) - parseNear(floor));
  if (toSpend === undefined) throw refuse("TrialEndMissing", "A trial needs an amount to spend, or a floor.");
  return { contracts: allow, startingBalance: balance, spend: toSpend, repay, repayTo, gasAllowance };
}

/** The rules cannot be changed later, so a mistyped name would leave every account with nothing to call. */
async function refuseMissingNames(client: Client, { contracts, repayTo }: TrialTerms): Promise<void> {
  const problems = [];
  for (const { contractId, methods = "*" } of contracts) {
    problems.push(await whyUncallable(client, contractId, methods === "*" ? [] : methods));
  }
  if (repayTo && !(await getAccount(client, { accountId: repayTo }))) {
    problems.push(`The account ${repayTo} does not exist.`);
  }
  if (problems.some(Boolean)) throw new CampaignError("BadArgument", problems.filter(Boolean).join(" "));
}

export const fundTrial: FundDrop = async (client, parameters, { campaign, trialCode }) => {
  const codeHash = `${campaign.details?.codeHash}`;
  const [creation] = parameters.drop.calls ?? [];
  if (creation?.receiverId) await refuseIgnoredOptions(client, creation.receiverId, creation.args);
  if (!(await isTrialCodePublished(client, { codeHash }))) {
    if (!trialCode)
      throw new CampaignError("BadArgument", "The trial contract has to be published, and its code was not given.", {
        option: "trialCode",
      });
    await publish(client, parameters, await trialCode(codeHash), codeHash);
  }
  return createDrop(client, parameters);
};

/** What publishing burns never comes back, so whatever would then stop the drop is looked for first. */
async function publish(client: Client, parameters: CreateDropParameters, code: Uint8Array, codeHash: string) {
  if (codeHash !== trialCodeHash(code)) {
    const message = "This campaign was begun with another release of the trial contract, which was never published.";
    throw new CampaignError("WrongCampaign", `${message} Finish it with that release, or start a new one.`);
  }
  await checkedRoot(client, parameters.drop.calls?.[0]?.receiverId);
  if ((await viewContract(client, "get_settings", {})).frozen) throw contractError("ContractFrozen", {});
  const { available, total, gasReserve } = await quoteDrop(client, parameters);
  const needed = publishingCost(code) + PUBLISHING_GAS_RESERVE + total + gasReserve;
  if (available < needed) {
    const message = `Publishing the code and paying for the links needs ${costText(needed)}, and the account has ${holdingText(available)}.`;
    throw new CampaignError("NotEnoughFunds", message);
  }
  await publishTrialCode(client, { code, journal: parameters.journal });
}
