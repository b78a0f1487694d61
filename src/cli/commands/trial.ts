import { readFileSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";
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
import { costText, holdingText } from "../../campaign/create/cost";
import { refuseRowAmounts, ruleSpec } from "../../campaign/recipes/gifts";
import { type CampaignOptions, type Recipe, runCampaign, withCampaignOptions } from "../run-campaign";
import { CommandError, EXIT } from "../errors";
import { accountId, nearAmount, repeatable, withExamples } from "../options";
import { packageFile } from "../../package-files";
import { rowError } from "../../campaign/recipients/table";
import type { Terminal } from "../terminal";
import { withTimeOptions } from "./create";

/** Buys the gas of publishing, which is under 10 TGas. Most of it comes back. */
const PUBLISHING_GAS_RESERVE = parseNear("0.02 NEAR");

interface TrialFlags {
  allow?: TrialTerms["contracts"];
  balance?: string;
  spend?: string;
  floor?: string;
  repay?: string;
  repayTo?: string;
  gasAllowance?: string;
  opens?: string;
  expires?: string;
}

function allowedContract(text: string): TrialTerms["contracts"][number] {
  const [id = "", methods = "*", limit, ...rest] = text.split(":");
  if (rest.length > 0)
    throw new InvalidArgumentError("Write CONTRACT:METHOD,METHOD:NEAR, with commas between methods.");
  return {
    contractId: accountId(id),
    methods: methods === "*" ? methods : methods.split(","),
    maxDeposit: limit === undefined || limit === "*" ? limit : nearAmount(limit),
  };
}

export function trialCommand(terminal: Terminal): Command {
  const command = new Command("trial")
    .summary("make links that open trial accounts for your app")
    .description(
      "Makes links that open an account whose balance can be spent only on your app, until its holder takes it over. " +
        "If the trial contract is not on the network yet, this publishes it, once for everyone.",
    )
    .optionsGroup("The trial:")
    .option(
      "--allow <contract[:methods[:near]]>",
      "a contract, its methods (default: any) and the most NEAR a call may attach (default: none); repeatable",
      repeatable(allowedContract),
    )
    .option("--balance <amount>", "the NEAR that each account starts with", nearAmount)
    .option("--spend <amount>", "how much must be spent before the holder may keep the account", nearAmount)
    .addOption(
      new Option("--floor <amount>", "the same, as what is then left of the balance")
        .argParser(nearAmount)
        .conflicts("spend"),
    )
    .option("--repay <amount>", "paid back to you when they keep it", nearAmount)
    .option("--repay-to <account>", "who gets that, if not you", accountId)
    .option("--gas-allowance <amount>", "the most NEAR that an account may burn on gas (usually 0.25)", nearAmount)
    .optionsGroup("Rules:");
  withCampaignOptions(withTimeOptions(command)).action((name: string, options: TrialFlags & CampaignOptions) =>
    runCampaign(terminal, name, options, recipe(terminal, options)),
  );
  return withExamples(
    command,
    "linkdrop trial beta --count 50 --allow guest-book.near:add_message:0.05 --balance 0.5 --spend 0.1 \\",
    "    --page https://guest-book.example/ --network mainnet --contract drops.alice.near --account alice.near",
    "linkdrop trial beta        (finishes an interrupted run)",
  );
}

function termsOf({ allow, balance, spend, floor, repay, repayTo, gasAllowance }: TrialFlags): TrialTerms {
  const refuse = (message: string) => new CommandError("BadArgument", message);
  if (!allow) throw refuse("Name what the accounts may call, as in --allow guest-book.near:add_message.");
  if (balance === undefined) throw refuse("Give the accounts' starting balance with --balance.");
  if (floor !== undefined && parseNear(floor) >= parseNear(balance)) throw refuse("--floor must be below --balance.");
  const toSpend = floor === undefined ? spend : formatNear(parseNear(balance) - parseNear(floor));
  if (toSpend === undefined) throw refuse("Say when the trial ends, with --spend or --floor.");
  return { contracts: allow, startingBalance: balance, spend: toSpend, repay, repayTo, gasAllowance };
}

const trialCode = () => readFileSync(packageFile("build", "trial.wasm"));

/** The rules cannot be changed later, so a mistyped name would leave every account with nothing to call. */
async function refuseMissingNames(client: Client, { contracts, repayTo }: TrialTerms): Promise<void> {
  const problems = [];
  for (const { contractId, methods = "*" } of contracts) {
    problems.push(await whyUncallable(client, contractId, methods === "*" ? [] : methods));
  }
  if (repayTo && !(await getAccount(client, { accountId: repayTo }))) {
    problems.push(`The account ${repayTo} does not exist.`);
  }
  if (problems.some(Boolean)) throw new CommandError("BadArgument", problems.filter(Boolean).join(" "));
}

/** What publishing burns never comes back, so whatever would then stop the drop is looked for first. */
async function publish(client: Client, parameters: CreateDropParameters, codeHash: string): Promise<void> {
  const code = trialCode();
  if (codeHash !== trialCodeHash(code)) {
    const message = "This campaign was begun with another release of the trial contract, which was never published.";
    throw new CommandError("WrongCampaign", `${message} Finish it with that release, or start a new one.`);
  }
  await checkedRoot(client, parameters.drop.calls?.[0]?.receiverId);
  if ((await viewContract(client, "get_settings", {})).frozen) throw contractError("ContractFrozen", {});
  const { available, total, gasReserve } = await quoteDrop(client, parameters);
  const needed = publishingCost(code) + PUBLISHING_GAS_RESERVE + total + gasReserve;
  if (available < needed) {
    const message = `Publishing the code and paying for the links needs ${costText(needed)}, and the account has ${holdingText(available)}.`;
    throw new CommandError("NotEnoughFunds", message, EXIT.funds);
  }
  await publishTrialCode(client, { code, journal: parameters.journal });
}

function recipe(terminal: Terminal, options: TrialFlags): Recipe {
  const { allow, balance, spend, floor, repay, repayTo, gasAllowance, opens, expires } = options;
  return {
    kind: "trial",
    needsPage: true,
    request: { allow, balance, spend, floor, repay, repayTo, gasAllowance, opens, expires },

    async draft({ client, audience, now }) {
      const terms = termsOf(options);
      refuseRowAmounts(audience, "every trial starts with the same balance");
      const bound = audience.recipients.find(({ account }) => account);
      if (bound) {
        const problem = "it has an account, but a trial link opens a new one. Rename the column to keep it as text.";
        throw rowError(audience.path ?? "", bound.row, problem);
      }
      const code = trialCode();
      const codeHash = trialCodeHash(code);
      const spec = { ...(await trialDrop(client, { terms, codeHash })), ...ruleSpec(options, now) };
      await refuseMissingNames(client, terms);

      const setUpCost = (await isTrialCodePublished(client, { codeHash })) ? undefined : publishingCost(code);
      if (setUpCost) {
        const cost = formatNear(setUpCost, { places: 2, round: "up" });
        terminal.note(`The trial contract is not on this network yet. Publishing it burns ${cost}, once and for good.`);
      }
      const gift = `a trial account with ${terms.startingBalance}`;
      return { drops: [{ spec }], gift, details: { codeHash }, setUpCost };
    },

    async launch(client, parameters, { details }) {
      const codeHash = `${details?.codeHash}`;
      const [creation] = parameters.drop.calls ?? [];
      if (creation?.receiverId) await refuseIgnoredOptions(client, creation.receiverId, creation.args);
      if (!(await isTrialCodePublished(client, { codeHash }))) await publish(client, parameters, codeHash);
      return createDrop(client, parameters);
    },

    report: ({ details }) => ({ fields: { codeHash: details?.codeHash }, rows: [] }),
  };
}
