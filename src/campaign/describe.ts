// A campaign's links as people see them.
import { formatLink, formatNear, formatTokenAmount, parseNear, parseTokenAmount, type UseSpec } from "../client";
import type { Campaign, CampaignLink } from "./campaign";
import { CampaignError } from "./errors";
import type { NumberedLink } from "./links";
import { headingKey } from "./recipients/headings";
import { counted } from "./words";

export function urlOf({ contractId, target }: Pick<Campaign, "contractId" | "target">, link: CampaignLink): string {
  return formatLink({ ...target, contractId, secretKey: link.secretKey });
}

/** Says what a link gives, such as "0.5 NEAR + 10 USDC". */
export function giftOf(campaign: Campaign, link: CampaignLink): string {
  if (campaign.gift !== undefined) return campaign.gift;
  const spec = campaign.drops[link.drop]?.spec ?? {};
  return (spec.uses ?? [spec])
    .map((use) => giftOfUse({ nearOnlyForNewAccounts: spec.nearOnlyForNewAccounts, ...use }, link))
    .join(", then ");
}

/** Adds two amounts such as "10 USDC" and "0.5 USDC", with no need of the token's own decimals. */
function sumOf(amount: string, extra: string | undefined): string {
  if (extra === undefined) return amount;
  const decimals = Math.max(...[amount, extra].map((text) => /^\d*\.(\d*?)0* /.exec(text)?.[1]?.length ?? 0));
  const unit = { symbol: amount.slice(amount.indexOf(" ") + 1), decimals };
  return formatTokenAmount(parseTokenAmount(amount, unit) + parseTokenAmount(extra, unit), unit);
}

function giftOfUse(
  { near, fts, nfts, calls, times, nearOnlyForNewAccounts }: UseSpec,
  { extraNear = "0 NEAR", extraFts }: CampaignLink,
): string {
  const yocto = parseNear(near ?? "0 NEAR") + parseNear(extraNear);
  const parts = [
    ...(yocto > 0n && !nearOnlyForNewAccounts ? [formatNear(yocto)] : []),
    ...(fts ?? []).map(({ contractId, amount }) =>
      sumOf(amount, extraFts?.find((extra) => extra.contractId === contractId)?.amount),
    ),
    ...(nfts?.length ? [counted(nfts.length, "NFT")] : []),
    ...(calls ?? []).map(({ method }) => `a call of ${method}`),
    ...(yocto > 0n && nearOnlyForNewAccounts ? [`${formatNear(yocto)} for a new account`] : []),
  ];
  return (parts.join(" + ") || "nothing") + (times && times > 1 ? `, ${times} times` : "");
}

/** Names a link after its recipient: by the column that was chosen, or else by name, email or account. */
export function labeller({ columns }: Campaign, chosen?: string): (link: CampaignLink) => string {
  const keys = columns.map(headingKey);
  if (chosen !== undefined) {
    const index = keys.indexOf(headingKey(chosen));
    if (index >= 0) return ({ cells }) => cells?.[index] ?? "";
    const problem = `The campaign has no column "${chosen}".`;
    if (columns.length === 0) throw new CampaignError("NoSuchColumn", problem, { reason: "MadeWithoutRecipients" });
    throw new CampaignError("NoSuchColumn", `${problem} It has: ${columns.join(", ")}.`);
  }
  const candidates = [[/^(label|(full ?|your )?name)$/], [/^first ?name$/, /^(last ?name|surname)$/], [/^e ?mail/]].map(
    (headings) => headings.map((heading) => keys.findIndex((key) => heading.test(key))),
  );
  return ({ cells = [], recipientId }) =>
    candidates.map((indexes) => indexes.flatMap((index) => cells[index] || []).join(" ")).find(Boolean) ??
    recipientId ??
    cells.find((cell) => /\p{L}/u.test(cell)) ??
    "";
}

/** Our headings, then the recipients' own. One of theirs that repeats a heading is renamed, for a mail merge's sake. */
export function headerWith(ours: string[], columns: string[]): string[] {
  const taken = new Set(ours);
  const theirs = columns.map((column) => {
    let name = column;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${column} ${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
  return [...ours, ...theirs];
}

export function linkRows(campaign: Campaign, links: NumberedLink[]): string[][] {
  return [
    headerWith(["number", "link", "gives"], campaign.columns),
    ...links.map(({ number, link }) => [
      `${number}`,
      urlOf(campaign, link),
      giftOf(campaign, link),
      ...(link.cells ?? []),
    ]),
  ];
}
