import { Command, InvalidArgumentError, Option } from "commander";
import { type Campaign, type TrialOptions, trialRecipe } from "../../campaign";
import type { TrialTerms } from "../../client/trial";
import { shippedTrialCode } from "../../package-files";
import { accountId, nearAmount, repeatable, withExamples, withTimeOptions } from "../options";
import { type CampaignOptions, runCampaign, withCampaignOptions } from "../run-campaign";
import type { Terminal } from "../terminal";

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
    .option("--repay-to <account>", "who gets that and may release holders, if not you", accountId)
    .option("--gas-allowance <amount>", "the most NEAR that an account may burn on gas (usually 0.25)", nearAmount)
    .optionsGroup("Rules:");
  withCampaignOptions(withTimeOptions(command)).action((name: string, options: TrialOptions & CampaignOptions) =>
    runCampaign(terminal, name, { ...options, isPlainList: true }, trialRecipe(options, shippedTrialCode), codeDetails),
  );
  return withExamples(
    command,
    "linkdrop trial beta --count 50 --allow guest-book.near:add_message:0.05 --balance 0.5 --spend 0.1 \\",
    "    --page https://guest-book.example/ --network mainnet --contract drops.alice.near --account alice.near",
    "linkdrop trial beta        (finishes an interrupted run)",
  );
}

const codeDetails = ({ details }: Campaign) => ({ fields: { codeHash: details?.codeHash }, rows: [] });
