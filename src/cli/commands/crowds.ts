import { Command } from "commander";
import { type KioskOptions, kioskRecipe, kioskUrlOf, posterRecipe, posterUrlOf, type Recipe } from "../../campaign";
import { LIMITS, MAX_CROWD_LINKS } from "../../client";
import { withFlagNamed, withGiftOptions } from "../gift-options";
import { movesOption, wholeNumber, withExamples } from "../options";
import { type CampaignOptions, type Extras, runCampaign, withCampaignOptions } from "../run-campaign";
import { shellWord, type Terminal } from "../terminal";

type CrowdOptions = CampaignOptions & KioskOptions & { moves?: number };

const withCount = (command: Command) =>
  command
    .optionsGroup("How many links:")
    .option("--count <number>", "one for each person", wholeNumber(1, MAX_CROWD_LINKS));

function withCrowdAction(
  terminal: Terminal,
  command: Command,
  recipeOf: (options: CrowdOptions) => Recipe,
  extras: Extras,
) {
  withCampaignOptions(command, withCount).action((name: string, options: CrowdOptions) =>
    runCampaign(terminal, name, options, recipeOf(options), extras).catch((error: unknown) => {
      throw withFlagNamed(error);
    }),
  );
  // They are refused, with the reason.
  for (const option of command.options) if (/^--(wallet|template)$/.test(option.long ?? "")) option.hideHelp();
}

/** It holds every link, so it is not written to what may be a log. */
const shown = ({ io }: Terminal, address = "") =>
  io.stdout.isTTY ? address : "secret; to see it, run this again at a terminal or with --json";

export function posterCommand(terminal: Terminal): Command {
  const command = new Command("poster")
    .summary("make one code for a crowd to scan")
    .description("Makes one code that gives each phone a link of its own. Like any static code, it can be farmed.");
  withCrowdAction(terminal, withGiftOptions(command), posterRecipe, (campaign, path) => ({
    fields: { poster: posterUrlOf(campaign) },
    rows: [["Poster's code", shown(terminal, posterUrlOf(campaign))]],
    handOut: ["Print it", `linkdrop qr ${shellWord(path)}`],
  }));
  return withExamples(
    command,
    "linkdrop poster talk --count 200 --near 0.1 --expires 2h --network localnet",
    "linkdrop poster talk        (finishes an interrupted run, or shows the code again)",
  );
}

export function kioskCommand(terminal: Terminal): Command {
  const command = new Command("kiosk")
    .summary("make links for a screen that shows one after another")
    .description("Makes links for a stand's screen. Each code works once, and then the screen shows the next.");
  // Taking a link from the kiosk is a move too.
  withGiftOptions(command).addOption(movesOption().argParser(wholeNumber(1, LIMITS.movesPerKey - 1)));
  const recipeOf = (options: CrowdOptions) => kioskRecipe({ ...options, movesPerLink: options.moves });
  withCrowdAction(terminal, command, recipeOf, (campaign) => ({
    fields: { kiosk: kioskUrlOf(campaign) },
    rows: [["Kiosk's address", shown(terminal, kioskUrlOf(campaign))]],
    handOut: ["Show it", "open the address on the stand's screen, out of sight: it holds every link"],
  }));
  return withExamples(
    command,
    "linkdrop kiosk stand --count 200 --near 0.5 --network localnet",
    "linkdrop kiosk stand        (finishes an interrupted run, or shows the kiosk's address again)",
  );
}
