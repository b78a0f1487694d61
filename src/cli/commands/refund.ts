import { Command, Option } from "commander";
import {
  type Client,
  formatTokenAmount,
  getBalance,
  getBlock,
  getDrop,
  getFtMetadata,
  isLinkdropError,
  type Refund,
  refundDrop,
  type RefundParameters,
} from "../../client";
import { type CampaignLink, linksByDrop } from "../../campaign/campaign";
import { searchClaimers } from "../../campaign/status/claimers";
import { changeCampaign, chooseLinks, journalOf, type OpenCampaign, requireUsable } from "../../campaign/links";
import { isLive, readStates, recordClaims } from "../../campaign/status/states";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { holdingText } from "../../campaign/create/cost";
import { CommandError } from "../errors";
import { type HistoryFlags, withHistoryOptions } from "../history-source";
import { linkOption, withExamples } from "../options";
import { counted, listed, type Terminal } from "../terminal";

interface RefundOptions extends ConnectionOptions, HistoryFlags {
  drop?: string;
  link?: string[];
  yes?: boolean;
  dryRun?: boolean;
}

/** A claim that lands while its link is being deleted fails the whole deletion. */
const TRIES_AGAINST_CLAIMS = 5;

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
      if (options.drop === undefined) return changeCampaign(name, (open) => refundCampaign(terminal, open, options));
      if (name === undefined) return refundById(terminal, options.drop, options);
      throw new CommandError("BadArgument", "Name a campaign or a --drop, not both.");
    });
  return withExamples(
    withHistoryOptions(withConnectionOptions(command)),
    "linkdrop refund party",
    "linkdrop refund party --link 41-100",
    "linkdrop refund --drop 1234567890123456 --network mainnet --contract drops.alice.near --account alice.near",
  );
}

/** `live` is null if there is nothing left to void or close. False on a dry run. */
async function agree(terminal: Terminal, live: number | null, options: RefundOptions): Promise<boolean> {
  const links = counted(live ?? 0, "live link");
  if (options.dryRun) terminal.result({ dryRun: true, links: live ?? 0 }, [`Dry run: this would void ${links}.`]);
  else if (live !== null) await terminal.confirm(`Void ${links} for good, and take back what is left?`, options);
  terminal.advice = ["Nothing is lost. Run the refund again to finish it."];
  return !options.dryRun;
}

/** `whole` places this drop's links among all that are being voided. */
function withProgress(
  terminal: Terminal,
  parameters: RefundParameters,
  whole?: { done: number; total: number },
): RefundParameters {
  return {
    ...parameters,
    onProgress: ({ stage, done, total }) =>
      stage === "links"
        ? terminal.progress("Voiding links", (whole?.done ?? 0) + done, whole?.total ?? total)
        : terminal.progress("Returning NFTs", done, total),
  };
}

async function refundById(terminal: Terminal, dropId: string, options: RefundOptions): Promise<void> {
  const client = await signIn(await connect(terminal, options));
  const drop = await getDrop(client, { dropId });
  // A run that was killed just after closing the drop has left its NEAR in the balance.
  if (!drop && (await getBalance(client)).available === 0n) {
    throw new CommandError("UnknownDrop", `${client.contractId} has no drop ${dropId}. It may have been refunded.`);
  }
  if (!(await agree(terminal, drop?.key_count ?? null, options))) return;
  await report(terminal, client, [await refundDrop(client, withProgress(terminal, { dropId }))]);
}

async function refundCampaign(terminal: Terminal, open: OpenCampaign, options: RefundOptions): Promise<void> {
  const { path, campaign } = open;
  const isWhole = options.link === undefined;
  if (!isWhole) requireUsable(path, campaign);
  const chosen = new Set(chooseLinks(campaign, options.link).map(({ link }) => link));
  const connection = await connect(terminal, options, campaign);
  const client = await signIn(connection);
  const before = await readStates(terminal, client, campaign);
  const openDrops = [...before.drops.values()].filter((drop) => drop !== null);
  // A drop can also hold links that the campaign does not know of, such as those bought in its sale.
  const live = isWhole
    ? openDrops.reduce((sum, drop) => sum + drop.key_count, 0)
    : [...chosen].filter((link) => isLive(before.links.get(link)?.state)).length;
  if (!(await agree(terminal, campaign.refunded && live === 0 ? null : live, options))) return;
  recordClaims(before);
  if (isWhole) campaign.refunded = true;
  open.save();

  // Links go first and the drops after, because only a drop's counts tell a late claim from a refund.
  const journal = journalOf(path, "refund");
  const refunds: Refund[] = [];
  const keysOf = ({ publicKey, next }: CampaignLink) => (next ? [publicKey, next.publicKey] : [publicKey]);
  const keysToVoid = (links: CampaignLink[]) => links.filter((link) => chosen.has(link) && !link.ended).flatMap(keysOf);
  const whole = { done: 0, total: keysToVoid(campaign.links).length };
  for (const { drop, links } of linksByDrop(campaign)) {
    const publicKeys = keysToVoid(links);
    terminal.progress("Voiding links", whole.done, whole.total);
    const parameters = { dropId: drop.id, publicKeys, keepBalance: isWhole, journal: journal.part(drop.id) };
    const refund = await voidLinks(client, withProgress(terminal, parameters, whole));
    whole.done += publicKeys.length;
    const voided = new Set(refund.publicKeys);
    for (const link of links) if (keysOf(link).some((key) => voided.has(key))) link.ended = "refunded";
    refunds.push(refund);
  }
  const after = await readStates(terminal, client, campaign);
  recordClaims(after);
  const { height } = await getBlock(client);
  for (const [drop, info] of after.drops) {
    if (isWhole && info) Object.assign(drop, { finalClaims: info.claim_count, openAt: height });
  }
  open.save();

  const stuck: unknown[] = [];
  for (const [index, { id }] of (isWhole ? campaign.drops : []).entries()) {
    terminal.progress("Closing drops", index, campaign.drops.length);
    try {
      refunds.push(
        await refundDrop(client, withProgress(terminal, { dropId: id, journal: journal.part(`close ${id}`) })),
      );
    } catch (error) {
      // A token that will not move must not hold up the NEAR of the other drops.
      if (!isLinkdropError(error, "WithdrawalFailed")) throw error;
      stuck.push(error);
    }
  }
  if (stuck.length > 0) throw stuck[0];
  journal.discard();
  if (isWhole) for (const job of ["create", "reissue"] as const) journalOf(path, job).discard();
  await report(terminal, client, refunds);
  // Only once the money is back and reported, so that no search can hold it up.
  terminal.advice = [];
  if (isWhole) await searchClaimers(terminal, connection, open, new Map(), options);
}

async function voidLinks(client: Client, parameters: RefundParameters): Promise<Refund> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await refundDrop(client, parameters);
    } catch (error) {
      if (attempt === TRIES_AGAINST_CLAIMS || !isLinkdropError(error, "UnknownKey", "KeyNotInDrop", "LinkBusy"))
        throw error;
    }
  }
}

async function report(terminal: Terminal, client: Client, refunds: Refund[]): Promise<void> {
  const links = refunds.reduce((sum, { publicKeys }) => sum + publicKeys.length, 0);
  const near = refunds.reduce((sum, refund) => sum + refund.near, 0n);
  const ftTotals = new Map<string, bigint>();
  for (const { contractId, amount } of refunds.flatMap(({ fts }) => fts)) {
    ftTotals.set(contractId, (ftTotals.get(contractId) ?? 0n) + amount);
  }
  const fts = [...ftTotals].map(([contractId, amount]) => ({ contractId, amount }));
  const nfts = refunds.flatMap((refund) => refund.nfts);
  const { waitingGasRefund } = await getBalance(client);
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
  terminal.result({ links, near, fts, nfts, waitingGasRefund }, [
    `Voided ${counted(links, "link")}.`,
    returned.length > 0
      ? `Returned to ${client.signer?.accountId}: ${returned.join(", ")}.`
      : "Nothing was left to return.",
    ...(waitingGasRefund > 0n ? [waiting] : []),
  ]);
}
