import { Command, Option } from "commander";
import {
  changeCampaign,
  chooseLinks,
  describeHoldings,
  findClaimersAfterRefund,
  type NumberedLink,
  type OpenCampaign,
  planRefund,
  planRefundById,
  refundById,
  refundCampaign,
  type RefundPlan,
  type RefundResult,
} from "../../campaign";
import { tokenTexts } from "../../campaign/holdings";
import { requireUsable } from "../../campaign/open";
import { counted, holdingText, listed } from "../../campaign/words";
import { type Client, isLinkdropError, type RefundParameters } from "../../client";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { diskStore, findCampaign } from "../disk-store";
import { CommandError, EXIT } from "../errors";
import { type HistoryFlags, searchOptions, withHistoryOptions } from "../history-source";
import { linkOption, withExamples } from "../options";
import type { Terminal } from "../terminal";
import { showWarnings } from "../wording";

interface RefundOptions extends ConnectionOptions, HistoryFlags {
  drop?: string;
  link?: string[];
  writeOff?: boolean;
  yes?: boolean;
  dryRun?: boolean;
}

export function refundCommand(terminal: Terminal): Command {
  const command = new Command("refund")
    .summary("void unclaimed links and take back what they hold")
    .description("Voids the links that are still live, and returns their NEAR, tokens and NFTs to the funder's wallet.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("only these links"))
    .addOption(new Option("--drop <id>", "a drop, without a campaign file (see linkdrop balance)").conflicts("link"))
    .addOption(new Option("--write-off", "give up, for good, the tokens that fail to move").conflicts("link"))
    .option("-y, --yes", "go ahead without asking")
    .option("--dry-run", "only show what would come back")
    .action((name: string | undefined, options: RefundOptions) => {
      if (options.drop === undefined) {
        return changeCampaign(diskStore(findCampaign(name)), (open) => refund(terminal, open, options));
      }
      if (name === undefined) return refundDrop(terminal, options.drop, options);
      throw new CommandError("BadArgument", "Name a campaign or a --drop, not both.");
    });
  return withExamples(
    withHistoryOptions(withConnectionOptions(command)),
    "linkdrop refund party",
    "linkdrop refund party --link 41-100",
    "linkdrop refund --drop 1234567890123456 --network mainnet --contract drops.alice.near --account alice.near",
  );
}

/** Gives false on a dry run. `subject` is the campaign or the drop. */
async function agree(
  terminal: Terminal,
  client: Client,
  { subject, network }: { subject: string; network: string },
  plan: Pick<RefundPlan, "liveLinks" | "uncollectedLinks" | "holdings" | "isOnlyFinishing">,
  options: RefundOptions,
): Promise<boolean> {
  const { liveLinks, uncollectedLinks, holdings, isOnlyFinishing } = plan;
  const { holds, text } = await describeHoldings(client, holdings);
  const uncollected = ` It also takes back what the claimers of ${counted(uncollectedLinks, "link")} have not collected.`;
  const effect = `A refund of ${subject} on ${network} voids ${counted(liveLinks, "live link")} for good.${uncollectedLinks > 0 ? uncollected : ""}`;
  const gain = `${client.signer?.accountId} gets back ${text}, and the unspent deposits.`;
  if (options.dryRun) {
    terminal.result({ dryRun: true, network, links: liveLinks, uncollectedLinks, holds }, [
      effect,
      gain,
      "Dry run: nothing was changed.",
    ]);
    return false;
  }
  if (!isOnlyFinishing) {
    terminal.note(effect, gain);
    await terminal.confirm("Refund it?", options);
  }
  terminal.advice = ["Nothing is lost. Run the refund again to finish it."];
  return true;
}

/** A no still lets everything else come back. */
function askToWriteOff(terminal: Terminal, client: Client, options: RefundOptions): RefundParameters["writeOff"] {
  if (!options.writeOff) return false;
  return async (stuck) => {
    const { text } = await describeHoldings(client, { near: 0n, ...stuck });
    terminal.note(`These will not move: ${text}. Once written off, they can never be withdrawn.`);
    try {
      await terminal.confirm("Write them off?", options);
      return true;
    } catch (error) {
      if (error instanceof CommandError) return false;
      throw error;
    }
  };
}

const adviseOnStuckTokens = (terminal: Terminal) => (error: unknown) => {
  if (isLinkdropError(error, "WithdrawalFailed") && error.facts.canWriteOff) {
    terminal.advice = [
      "Everything else has come back. To give those tokens up, run the refund again with --write-off.",
    ];
  }
  throw error;
};

async function refundDrop(terminal: Terminal, dropId: string, options: RefundOptions): Promise<void> {
  const connection = await connect(terminal, options);
  const client = await signIn(connection);
  const place = { subject: `drop ${dropId}`, network: connection.network };
  if (!(await agree(terminal, client, place, await planRefundById(client, { dropId }), options))) return;
  const how = { onProgress: terminal.onProgress, writeOff: askToWriteOff(terminal, client, options) };
  await report(terminal, client, await refundById(client, { dropId, ...how }).catch(adviseOnStuckTokens(terminal)));
}

const named = (numbers: number[]) => listed(numbers.map((number) => `#${number}`));
const numbersOf = (links: NumberedLink[] = []) => links.map(({ number }) => number);

/** Says which of the chosen links this refund did not void, and fails if their gifts have all been claimed. */
function explainEnded(terminal: Terminal, { links, states }: RefundPlan, refundedBefore: number[]) {
  const open = links?.filter(({ link }) => link.ended !== "refunded") ?? [];
  const isGone = ({ link }: NumberedLink) => states.links.get(link)?.state === "gone";
  const [claimed, gone] = [numbersOf(open.filter((link) => !isGone(link))), numbersOf(open.filter(isGone))];
  const lines = [
    ...(claimed.length > 0 ? [`Already claimed, so not refunded: ${named(claimed)}.`] : []),
    ...(gone.length > 0 ? [`Already claimed or refunded: ${named(gone)}.`] : []),
    ...(refundedBefore.length > 0 ? [`Already refunded: ${named(refundedBefore)}.`] : []),
  ];
  terminal.advice = [];
  if (open.length === links?.length) throw new CommandError("UnknownKey", lines.join(" "), EXIT.refused);
  terminal.note(...lines);
  return links && { claimed, gone, refundedBefore };
}

async function refund(terminal: Terminal, open: OpenCampaign, options: RefundOptions): Promise<void> {
  const { store, campaign } = open;
  const { onProgress } = terminal;
  const path = store.campaignFile.name;
  if (options.link) requireUsable(open);
  const links = options.link && chooseLinks(campaign, options.link);
  const connection = await connect(terminal, options, campaign);
  const client = await signIn(connection);
  const plan = await planRefund(client, open, { links, onProgress });
  const place = { subject: links ? `${named(numbersOf(links))} of ${path}` : path, network: connection.network };
  if (!(await agree(terminal, client, place, plan, options))) return;
  const refundedBefore = numbersOf(links?.filter(({ link }) => link.ended === "refunded"));
  const how = { onProgress, writeOff: askToWriteOff(terminal, client, options) };
  const result = await refundCampaign(client, open, plan, how).catch(adviseOnStuckTokens(terminal));
  await report(terminal, client, { ...result, ...explainEnded(terminal, plan, refundedBefore) });
  if (links) return;
  const { warnings } = await findClaimersAfterRefund(
    connection.client,
    open,
    searchOptions(terminal, connection, options),
  );
  showWarnings(terminal, warnings, { path, campaign });
}

async function report(terminal: Terminal, client: Client, result: RefundResult): Promise<void> {
  const { links, near, writtenOff, waitingGasRefund } = result;
  const returned = [...(near > 0n ? [holdingText(near)] : []), ...(await tokenTexts(client, result))];
  const waiting = `${holdingText(waitingGasRefund)} of unspent gas follows when the contract can spare it: see linkdrop balance.`;
  terminal.result(result, [
    `Voided ${counted(links, "link")}.`,
    returned.length > 0
      ? `Returned to ${client.signer?.accountId}: ${returned.join(", ")}.`
      : "Nothing was left to return.",
    ...(writtenOff ? [`Written off: ${(await tokenTexts(client, writtenOff)).join(", ")}.`] : []),
    ...(waitingGasRefund > 0n ? [waiting] : []),
  ]);
}
