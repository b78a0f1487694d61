// What only the chain can tell of a file's rows.
import { type Client, type DropSpec, getAccount, getFtMetadata, isImplicitAccountId, viewContract } from "../../client";
import { mapLimited, VIEWS_AT_ONCE } from "../../client/batches";
import type { RowProblem } from "../errors";
import type { ProgressOptions } from "../progress";
import type { Audience } from "../recipients/audience";
import { quoted } from "../recipients/problems";
import { isContractName } from "../recipients/shapes";
import type { CampaignWarning } from "../warnings";
import { listed } from "../words";

const MOST_ACCOUNTS_NAMED = 100;
const VALUES_TO_TRY = 3;
/** Somebody may own such a name, but it is not the recipient. */
const PLACEHOLDER = /^(none|no|na|nil|null|tb[acd]|todo|pending|unknown|missing|later|yes|x+|\d+)$/;

export interface AccountCheck {
  existing: Set<string>;
  problems: RowProblem[];
  warnings: CampaignWarning[];
}

/** Asks once for each account that a link is bound to. The client keeps to the node's pace. */
export async function checkAccounts(
  client: Client,
  { file, recipients }: Audience,
  spec: DropSpec,
  { onProgress }: ProgressOptions,
): Promise<AccountCheck> {
  const all = [...new Set(recipients.flatMap(({ account }) => account ?? []))];
  const existing = new Set(all.filter(isImplicitAccountId));
  const named = all.filter((accountId) => !existing.has(accountId));
  let done = 0;
  if (named.length > 0) onProgress?.({ stage: "check-accounts", done, total: named.length });
  await mapLimited(named, VIEWS_AT_ONCE, async (accountId) => {
    if (await getAccount(client, { accountId })) existing.add(accountId);
    onProgress?.({ stage: "check-accounts", done: ++done, total: named.length });
  });

  // A link's first use has to make the account.
  const { only = spec.only, rootAccountId = spec.rootAccountId } = spec.uses?.[0] ?? spec;
  const canCreate = only !== "existing-account" && existing.size < all.length;
  const roots = canCreate ? [rootAccountId ?? (await viewContract(client, "get_root_account", {}))] : [];
  if (canCreate && rootAccountId === undefined) roots.push(client.contractId);

  const problems: RowProblem[] = [];
  const unborn: string[] = [];
  for (const { row, account, isKept } of recipients) {
    if (account === undefined) continue;
    const exists = existing.has(account);
    const isCreatable = !exists && roots.includes(/\.(.+)/.exec(account)?.[1] ?? "");
    const message = exists ? whyUnfit(account, only) : `${account} does not exist, and the link cannot create it.`;
    if (message && !isKept && !isCreatable) problems.push({ row, code: "AccountUnusable", message, canKeep: true });
    else if (!exists) unborn.push(`${account} (row ${row})`);
  }
  const more = unborn.length > MOST_ACCOUNTS_NAMED ? `, and ${unborn.length - MOST_ACCOUNTS_NAMED} more` : "";
  const names = unborn.slice(0, MOST_ACCOUNTS_NAMED).join(", ") + more;
  const message = `${file}: these accounts do not exist yet, and only a new account of that name can claim: ${names}.`;
  return { existing, problems, warnings: unborn.length > 0 ? [{ code: "AccountsMissing", message }] : [] };
}

function whyUnfit(account: string, only?: string): string | undefined {
  if (only === "new-account") return `${account} exists, and the links are for new accounts only.`;
  return PLACEHOLDER.test(account)
    ? `${quoted(account)} is somebody's account, but looks like a placeholder.`
    : undefined;
}

/** Under a heading in any language, a column of token contracts must not leave their amounts to be paid in NEAR. */
export async function unusedTokenProblems(client: Client, { columns, recipients, source }: Audience) {
  const problems: RowProblem[] = [];
  if (!source?.uses.some(({ role }) => role === "amount")) return problems;
  for (const index of source.contractColumns) {
    const ids = [...new Set(recipients.map(({ cells }) => cells[index]?.toLowerCase() ?? ""))].filter(isContractName);
    const tokens: string[] = [];
    for (const contractId of ids.slice(0, VALUES_TO_TRY)) {
      if (await getFtMetadata(client, { contractId })) tokens.push(contractId);
    }
    const first = recipients.find(({ cells }) => tokens.includes(cells[index]?.toLowerCase() ?? ""));
    const column = columns[index] ?? "";
    const message = `the column ${quoted(column)} names tokens (${listed(tokens)}), but is not used.`;
    if (first) problems.push({ row: first.row, code: "BadToken", message, facts: { reason: "TokensUnused", column } });
  }
  return problems;
}
