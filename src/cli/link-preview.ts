import { counted, listed } from "../campaign/words";
import { formatNear, formatTokenAmount, type LinkPreview, type Undelivered } from "../client";
import { trialOfferOf } from "../client/trial";
import type { Terminal } from "./terminal";

export function showPreview(
  terminal: Terminal,
  { keyInfo, isOurs, refusal, ...terms }: LinkPreview,
  kept: Undelivered[],
): void {
  const trial = trialOfferOf(terms);
  const holdings = trial
    ? [`a trial account with ${formatNear(trial.rules.startingBalance)}`]
    : [
        ...(terms.near > 0n
          ? [formatNear(terms.near) + (terms.nearOnlyForNewAccounts ? ", only to a new account" : "")]
          : []),
        ...terms.fts.map((ft) => `${formatTokenAmount(ft.amount, ft.metadata)} (${ft.contractId})`),
        ...terms.nfts.map((nft) => `NFT ${nft.metadata.title ?? nft.tokenId} (${nft.contractId})`),
        ...terms.calls.map((call) => `a call of ${call.method} on ${call.receiverId ?? "your account"}`),
      ];
  const newName = terms.recipientId ?? `NAME.${trial?.rootAccountId ?? terms.rootAccountId ?? "near"}`;
  const ways = [
    ...(terms.canClaimToExisting && !trial ? [`--to ${terms.recipientId ?? "ACCOUNT"}`] : []),
    ...(terms.canClaimToNew || trial ? [`--new ${newName}`] : []),
  ];
  const how = `Claim it with ${ways.join(" or ")}${terms.needsPassword ? ", and --password" : ""}.`;
  const movesLeft = terms.move?.ownerId === null && terms.usesLeft > 0 ? terms.move.movesLeft : 0;
  const waiting = listed([...new Set(kept.map(({ accountId }) => accountId))]);
  const next = [
    `This link has ${counted(terms.usesLeft, "use")} left. The next gives${holdings.length > 0 ? ":" : " nothing."}`,
    ...holdings.map((line) => `  ${line}`),
  ];
  terminal.result({ ...terms, trial, kept, refusal: refusal && { code: refusal.code, message: refusal.message } }, [
    ...(terms.usesLeft > 0 ? next : []),
    refusal?.message ?? how,
    ...(movesLeft > 0 ? [`It can be handed on ${counted(movesLeft, "more time")}, with linkdrop hand-on.`] : []),
    ...(kept.length > 0 ? [`What did not arrive is kept for ${waiting}. To get it: linkdrop collect LINK`] : []),
  ]);
}
