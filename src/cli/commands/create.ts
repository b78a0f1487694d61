import { Command, Option } from "commander";
import { type GiftOptions, giftRecipe } from "../../campaign";
import { messageOf } from "../../campaign/errors";
import { type DropSpec, LIMITS } from "../../client";
import { isObject } from "../../client/json";
import { withRowAssetOptions } from "../audience";
import { CommandError } from "../errors";
import { readText } from "../files";
import { withFlagNamed, withGiftOptions } from "../gift-options";
import { movesOption, wholeNumber, withExamples } from "../options";
import { type CampaignOptions, runCampaign, withCampaignOptions } from "../run-campaign";
import type { Terminal } from "../terminal";

interface CreateOptions extends CampaignOptions, Omit<GiftOptions, "drop"> {
  drop?: string;
  moves?: number;
}

export function createCommand(terminal: Terminal): Command {
  const command = new Command("create")
    .summary("make funded links")
    .description("Makes funded links. If it is interrupted, run it again: it finishes, and pays nothing twice.");
  withGiftOptions(command)
    .option("--password <text>", 'needed to claim; "-" reads it from standard input')
    .addOption(movesOption())
    .optionsGroup("What each link gives:")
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
    );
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
    throw drop ? error : withFlagNamed(error);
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
