import { Command, InvalidArgumentError, Option } from "commander";
import { type GiftOptions, giftRecipe } from "../../campaign";
import { messageOf } from "../../campaign/errors";
import { type DropSpec, isLinkdropError, LIMITS } from "../../client";
import { isObject } from "../../client/json";
import { withRowAssetOptions } from "../audience";
import { CommandError } from "../errors";
import { readText } from "../files";
import {
  accountId,
  movesOption,
  nearAmount,
  plainNumber,
  wholeNumber,
  withExamples,
  withTimeOptions,
} from "../options";
import { type CampaignOptions, runCampaign, withCampaignOptions } from "../run-campaign";
import type { Terminal } from "../terminal";

interface CreateOptions extends CampaignOptions, Omit<GiftOptions, "drop"> {
  drop?: string;
  moves?: number;
}

/** Parses a repeatable flag of the form CONTRACT or CONTRACT:REST. */
const tokenFlag =
  <Rest>(parseRest: (text: string) => Rest) =>
  (text: string, earlier: { contractId: string }[] = []) => {
    const [, id = "", rest] = /^([^:]*)(?::(.*))?$/s.exec(text) ?? [];
    if (earlier.some(({ contractId }) => contractId === id)) throw new InvalidArgumentError("It is named twice.");
    return [...earlier, { contractId: accountId(id), ...(rest !== undefined && parseRest(rest)) }];
  };

/** The same for a flag whose part after the colon is needed. */
function tokenValueFlag(parseValue: (text: string) => string) {
  const parse = tokenFlag((text) => ({ value: parseValue(text) }));
  return (text: string, earlier?: { contractId: string }[]) => {
    if (!text.includes(":")) throw new InvalidArgumentError("Give the token's contract, a colon and the value.");
    return parse(text, earlier);
  };
}

export function createCommand(terminal: Terminal): Command {
  const command = new Command("create")
    .summary("make funded links")
    .description("Makes funded links. If it is interrupted, run it again: it finishes, and pays nothing twice.")
    .optionsGroup("What each link gives:")
    .option("--near <amount>", "NEAR", nearAmount)
    .option(
      "--ft <token:amount>",
      "a fungible token, in whole tokens; without an amount, each row's",
      tokenFlag((amount) => ({ amount: plainNumber(amount) })),
    )
    .option(
      "--nft <contract[:id,id]>",
      "one NFT: each row's, of those named, or of the first that you own",
      tokenFlag((ids) => ({ tokenIds: ids.split(",") })),
    )
    .option(
      "--starter-near <amount>",
      "beside tokens: NEAR for new accounts only, so that they can move them",
      nearAmount,
    )
    .option("--uses <number>", "all of that, this many times", wholeNumber(1, LIMITS.usesPerKey))
    .addOption(
      new Option("--drop <file>", "anything else, described in JSON").conflicts([
        "near",
        "ft",
        "nft",
        "uses",
        "starterNear",
        "registrationCost",
        "tokenGas",
      ]),
    )
    .optionsGroup("Shown with the gift, and public:")
    .option("--sender <name>", "who it is from")
    .option("--message <text>", "a few words from them")
    .option("--picture <url>", "an https or ipfs address")
    .optionsGroup("For an unusual token:")
    .option(
      "--registration-cost <token:NEAR>",
      "the price of registering an account, if the token does not say",
      tokenValueFlag(nearAmount),
    )
    .option(
      "--token-gas <contract:TGas>",
      "what it burns in one call; measured unless told",
      tokenValueFlag((text) => `${plainNumber(text)} TGas`),
    )
    .optionsGroup("Rules:");
  withTimeOptions(command)
    .addOption(new Option("--only <kind>", "who may claim").choices(["existing-account", "new-account"]))
    .option("--password <text>", 'needed to claim; "-" reads it from standard input')
    .addOption(movesOption())
    .option("--lean", "fund only the gas that a claim needs: cheaper, but Meteor cannot claim it");
  withRowAssetOptions(withCampaignOptions(command)).action((name: string, options: CreateOptions) =>
    create(terminal, name, options),
  );
  return withExamples(
    command,
    "linkdrop create --count 3 --near 0.5 --network localnet",
    "linkdrop create party --count 100 --near 0.5 --ft usdc.example.near:10 --expires 2027-03-01 \\",
    "    --network mainnet --contract drops.alice.near --account alice.near",
    "linkdrop create payroll --recipients people.xlsx --dry-run",
    "linkdrop create party        (finishes an interrupted run)",
  );
}

async function create(terminal: Terminal, name: string, options: CreateOptions): Promise<void> {
  const drop = options.drop === undefined ? undefined : readDropFile(options.drop);
  const password = await terminal.secret(options.password);
  const recipe = giftRecipe({ ...options, drop, password, movesPerLink: options.moves });
  await runCampaign(terminal, name, options, recipe).catch((error: unknown) => {
    throw drop ? error : nameTheFlag(error);
  });
}

function readDropFile(path: string): DropSpec {
  const text = readText(path);
  let spec: unknown;
  try {
    spec = JSON.parse(text, (key, value: unknown) => {
      if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
      throw new Error(`the number in "${key}" is too large to stay exact; put it, or the whole of "args", in quotes`);
    });
  } catch (error) {
    throw new CommandError("BadDropFile", `${path} cannot be read as JSON: ${messageOf(error)}.`);
  }
  // The client checks every field.
  if (isObject(spec)) return spec as DropSpec;
  throw new CommandError("BadDropFile", `${path} must hold one JSON object, such as {"near": "0.5 NEAR"}.`);
}

/** The client names the field of a description, where this command has a flag. */
function nameTheFlag(error: unknown): unknown {
  if (!isLinkdropError(error, "RegistrationCostNeeded", "TokenTooSlow")) return error;
  const { contractId, gas } = error.facts as { contractId: string; gas?: string };
  const cause = error.message.replace(/ Name .*$/, "");
  const advice =
    gas === undefined
      ? `Name the price in NEAR, as in --registration-cost ${contractId}:0.00125`
      : `Refund this campaign, and make another with --token-gas ${contractId}:${parseInt(gas)}`;
  return new CommandError(error.code, `${cause} ${advice}`);
}
