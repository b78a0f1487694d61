import { Command, Option } from "commander";
import {
  changeCampaign,
  chooseLinks,
  findClaimersAfterRefund,
  type OpenCampaign,
  planRefund,
  planRefundById,
  refundById,
  refundCampaign,
  type RefundPlan,
  type RefundResult,
} from "../../campaign";
import { requireUsable } from "../../campaign/open";
import { counted, holdingText, listed } from "../../campaign/words";
import { type Client, formatTokenAmount, getFtMetadata } from "../../client";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { diskStore, findCampaign } from "../disk-store";
import { CommandError } from "../errors";
import { type HistoryFlags, searchOptions, withHistoryOptions } from "../history-source";
import { linkOption, withExamples } from "../options";
import type { Terminal } from "../terminal";
import { showWarnings } from "../wording";

interface RefundOptions extends ConnectionOptions, HistoryFlags {
  drop?: string;
  link?: string[];
  yes?: boolean;
  dryRun?: boolean;
}

export function refundCommand(terminal: Terminal): Command {
  const command = new Command("refund")
    .summary("void unclaimed links and take back what they hold")
    .description("Voids the links that are still live, and returns their NEAR, tokens and NFTs to the funder's wallet.")
    .argument("[campaign]", "by default, the one in this folder")
    .addOption(linkOption("only these links, whose tokens return with the last refund"))
    .addOption(new Option("--drop <id>", "a drop, without a campaign file (see linkdrop balance)").conflicts("link"))
    .option("-y, --yes", "go ahead without asking")
    .option("--dry-run", "only count the links")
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

/** Gives false on a dry run. */
async function agree(
  terminal: Terminal,
  { liveLinks, isOnlyFinishing }: Pick<RefundPlan, "liveLinks" | "isOnlyFinishing">,
  options: RefundOptions,
): Promise<boolean> {
  const links = counted(liveLinks, "live link");
  if (options.dryRun) terminal.result({ dryRun: true, links: liveLinks }, [`Dry run: this would void ${links}.`]);
  else if (!isOnlyFinishing) await terminal.confirm(`Void ${links} for good, and take back what is left?`, options);
  terminal.advice = ["Nothing is lost. Run the refund again to finish it."];
  return !options.dryRun;
}

async function refundDrop(terminal: Terminal, dropId: string, options: RefundOptions): Promise<void> {
  const client = await signIn(await connect(terminal, options));
  if (!(await agree(terminal, await planRefundById(client, { dropId }), options))) return;
  await report(terminal, client, await refundById(client, { dropId, onProgress: terminal.onProgress }));
}

async function refund(terminal: Terminal, open: OpenCampaign, options: RefundOptions): Promise<void> {
  const { store, campaign } = open;
  const { onProgress } = terminal;
  if (options.link) requireUsable(open);
  const links = options.link && chooseLinks(campaign, options.link);
  const connection = await connect(terminal, options, campaign);
  const client = await signIn(connection);
  const plan = await planRefund(client, open, { links, onProgress });
  if (!(await agree(terminal, plan, options))) return;
  await report(terminal, client, await refundCampaign(client, open, plan, { onProgress }));
  terminal.advice = [];
  if (links) return;
  const { warnings } = await findClaimersAfterRefund(
    connection.client,
    open,
    searchOptions(terminal, connection, options),
  );
  showWarnings(terminal, warnings, { path: store.campaignFile.name, campaign });
}

async function report(terminal: Terminal, client: Client, result: RefundResult): Promise<void> {
  const { links, near, fts, nfts, waitingGasRefund } = result;
  const tokens = await Promise.all(
    fts.map(async (ft) => formatTokenAmount(ft.amount, await getFtMetadata(client, ft))),
  );
  const returned = [
    ...(near > 0n ? [holdingText(near)] : []),
    ...tokens,
    ...nfts.map(
      ({ contractId, tokenIds }) => `${counted(tokenIds.length, "NFT")} of ${contractId} (${listed(tokenIds)})`,
    ),
  ];
  const waiting = `${holdingText(waitingGasRefund)} of unspent gas follows when the contract can spare it: see linkdrop balance.`;
  terminal.result(result, [
    `Voided ${counted(links, "link")}.`,
    returned.length > 0
      ? `Returned to ${client.signer?.accountId}: ${returned.join(", ")}.`
      : "Nothing was left to return.",
    ...(waitingGasRefund > 0n ? [waiting] : []),
  ]);
}
