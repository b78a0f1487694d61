import { randomInt } from "node:crypto";
import { Command } from "commander";
import { createEvent, doorUrl, type EventSpec, newDropId, quoteDrop, quoteEvent, ticketDrop } from "../../client";
import type { Campaign } from "../../campaign/campaign";
import { LOCALNET } from "../../campaign/localnet";
import { refuseRowAmounts } from "../../campaign/recipes/gifts";
import { type CampaignOptions, type Recipe, runCampaign, withCampaignOptions } from "../run-campaign";
import { CommandError } from "../errors";
import { rowError } from "../../campaign/recipients/table";
import { accountId, nearAmount, withExamples } from "../options";
import type { Terminal } from "../terminal";

interface TicketsOptions extends CampaignOptions {
  event?: string;
  details?: string;
  near?: string;
  poap?: string;
  poapTitle?: string;
  poapDescription?: string;
  poapImage?: string;
  password?: string;
}

/** Without the characters that are mistaken for one another. Sixteen of them make 79 bits. */
const PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789";
const SHORTEST_PASSWORD = 12;
const ADMISSION_USES = [1];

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
    .option("--password <text>", 'for the door, in place of a random one; "-" reads it from standard input');
  withCampaignOptions(command).action(async (name: string, options: TicketsOptions) => {
    const password = await terminal.secret(options.password);
    await runCampaign(terminal, name, options, recipe({ ...options, password }));
  });
  return withExamples(
    command,
    'linkdrop tickets meetup --event "March meetup" --count 30 --near 0.1 --network localnet',
    'linkdrop tickets gala --event "Gala" --recipients guests.csv --poap poap.alice.near \\',
    "    --page https://alice.example/claim/ --network mainnet --contract drops.alice.near --account alice.near",
    "linkdrop tickets gala        (finishes an interrupted run, or shows the door's address and password again)",
  );
}

function randomPassword(): string {
  const group = () => Array.from({ length: 4 }, () => PASSWORD_ALPHABET[randomInt(PASSWORD_ALPHABET.length)]).join("");
  return Array.from({ length: 4 }, group).join("-");
}

const eventIn = ({ details }: Campaign) => details?.event as EventSpec;

function recipe(options: TicketsOptions): Recipe {
  const { event: name, details, near, poap, poapTitle, poapDescription, poapImage } = options;
  return {
    kind: "tickets",
    needsPage: true,
    request: { name, details, near, poap, poapTitle, poapDescription, poapImage, password: options.password },

    async draft({ client, network, audience }) {
      const contractId = poap ?? (network === "localnet" ? LOCALNET.poapId : undefined);
      const { password = randomPassword() } = options;
      if (name === undefined) throw new CommandError("BadArgument", "Name the event with --event.");
      if (contractId === undefined) {
        throw new CommandError("BadArgument", "Name a POAP contract with --poap. `linkdrop deploy --poap` makes one.");
      }
      if (options.template !== undefined) {
        throw new CommandError("NoTarget", "Tickets need --page, because the door scanner is beside the claim page.");
      }
      if (password.length < SHORTEST_PASSWORD) {
        const why = "its hashes are public, so a guest could guess a short one and admit themselves";
        throw new CommandError("BadArgument", `The password needs ${SHORTEST_PASSWORD} characters or more: ${why}.`);
      }
      refuseRowAmounts(audience, "every ticket gives the same");
      const bound = audience.recipients.find(({ account }) => account);
      if (bound) {
        const problem = "it has an account, but a ticket cannot be tied to one. Rename the column to keep it as text.";
        throw rowError(audience.path ?? "", bound.row, problem);
      }

      const event = {
        name,
        details,
        near,
        poap: { contractId, title: poapTitle, description: poapDescription, media: poapImage },
      };
      const spec = ticketDrop(event);
      const empty = { dropId: newDropId(), links: [] };
      const withSeries = await quoteEvent(client, { ...empty, event, password });
      const without = await quoteDrop(client, { ...empty, drop: spec });
      return {
        drops: [{ spec }],
        password,
        passwordUses: ADMISSION_USES,
        title: name,
        gift: near === undefined ? "entry, then a POAP" : `entry, then ${near} + a POAP`,
        details: { event },
        setUpCost: withSeries.total - without.total,
      };
    },

    launch: (client, { dropId, links, journal, onProgress }, campaign) =>
      createEvent(client, {
        dropId,
        links,
        journal,
        onProgress,
        event: eventIn(campaign),
        password: campaign.password ?? "",
      }),

    report({ target: { page }, contractId, drops, password = "" }) {
      const door = page && doorUrl({ page, contractId, dropId: drops[0]?.id ?? "" });
      const rows = [...(door ? [["Door scanner", door]] : []), ["Door password", password]];
      return { fields: { door, password }, rows };
    },
  };
}
