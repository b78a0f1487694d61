import { Command } from "commander";
import { type Campaign, doorUrlOf, type TicketOptions, ticketRecipe } from "../../campaign";
import { accountId, movesOption, nearAmount, withExamples } from "../options";
import { type CampaignOptions, runCampaign, withCampaignOptions } from "../run-campaign";
import type { Terminal } from "../terminal";

interface TicketsOptions extends CampaignOptions, TicketOptions {
  moves?: number;
}

export function ticketsCommand(terminal: Terminal): Command {
  const command = new Command("tickets")
    .summary("make an event: tickets, a door scanner and POAPs")
    .description("Makes tickets. The door scans each one once, and then the same link gives NEAR and a POAP.")
    .optionsGroup("The event:")
    .option("--event <name>", "its name")
    .option("--details <text>", "shown on the ticket, such as when and where")
    .option("--near <amount>", "NEAR for each guest who came", nearAmount)
    .option("--poap <account>", "the POAP contract (see linkdrop deploy --poap)", accountId)
    .option("--poap-title <text>", "by default, the event's name")
    .option("--poap-description <text>", "the POAP's description")
    .option("--poap-image <url>", "the POAP's picture, at an https address")
    .addOption(movesOption())
    .option("--password <text>", 'for the door, in place of a random one; "-" reads it from standard input');
  withCampaignOptions(command).action(async (name: string, options: TicketsOptions) => {
    const password = await terminal.secret(options.password);
    await runCampaign(
      terminal,
      name,
      { ...options, isPlainList: true },
      ticketRecipe({ ...options, password, movesPerLink: options.moves }),
      doorDetails,
    );
  });
  return withExamples(
    command,
    'linkdrop tickets meetup --event "March meetup" --count 30 --near 0.1 --network localnet',
    'linkdrop tickets gala --event "Gala" --recipients guests.csv --poap poap.alice.near \\',
    "    --page https://alice.example/claim/ --network mainnet --contract drops.alice.near --account alice.near",
    "linkdrop tickets gala        (finishes an interrupted run, or shows the door's address and password again)",
  );
}

function doorDetails(campaign: Campaign) {
  const [door, password] = [doorUrlOf(campaign), campaign.password ?? ""];
  const rows = [...(door ? [["Door scanner", door]] : []), ["Door password", password]];
  return { fields: { door, password }, rows };
}
