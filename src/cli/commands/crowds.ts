import { Command } from "commander";
import { type KioskOptions, kioskRecipe, kioskUrlOf, posterRecipe, posterUrlOf } from "../../campaign";
import { MAX_CROWD_LINKS } from "../../client";
import { withFlagNamed, withGiftOptions } from "../gift-options";
import { movesOption, wholeNumber, withExamples } from "../options";
import { type CampaignOptions, runCampaign, withCampaignOptions } from "../run-campaign";
import { shellWord, type Terminal } from "../terminal";

type CrowdOptions = CampaignOptions & KioskOptions & { moves?: number };

const withCrowdOptions = (command: Command) =>
  withCampaignOptions(command, (plain) =>
    plain
      .optionsGroup("How many links:")
      .option("--count <number>", "one for each person", wholeNumber(1, MAX_CROWD_LINKS)),
  );

function nameTheFlag(error: unknown): never {
  throw withFlagNamed(error);
}

export function posterCommand(terminal: Terminal): Command {
  const command = new Command("poster")
    .summary("make one code for a crowd to scan")
    .description("Makes one code that gives each phone a link of its own. Like any static code, it can be farmed.");
  withCrowdOptions(withGiftOptions(command)).action((name: string, options: CrowdOptions) =>
    runCampaign(terminal, name, options, posterRecipe(options), (campaign, path) => ({
      fields: { poster: posterUrlOf(campaign) },
      rows: [["Poster's code", posterUrlOf(campaign) ?? ""]],
      handOut: ["Print it", `linkdrop qr ${shellWord(path)}`],
    })).catch(nameTheFlag),
  );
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
  withCrowdOptions(withGiftOptions(command).addOption(movesOption())).action((name: string, options: CrowdOptions) =>
    runCampaign(terminal, name, options, kioskRecipe({ ...options, movesPerLink: options.moves }), (campaign) => ({
      fields: { kiosk: kioskUrlOf(campaign) },
      rows: [["Kiosk", kioskUrlOf(campaign) ?? ""]],
      handOut: ["Show it", "open that address on the stand's screen, out of sight: it holds every link"],
    })).catch(nameTheFlag),
  );
  return withExamples(
    command,
    "linkdrop kiosk stand --count 200 --near 0.5 --network localnet",
    "linkdrop kiosk stand        (finishes an interrupted run, or shows the kiosk's address again)",
  );
}
