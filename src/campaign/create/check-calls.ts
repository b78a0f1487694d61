import type { Client } from "../../client";
import { nullOn } from "../../client/errors";
import { tryAsView } from "../../client/trial/methods";
import type { Campaign } from "../campaign";
import type { CampaignWarning } from "../warnings";

const PROBLEMS = {
  AccountNotFound: "that account does not exist",
  ContractNotFound: "that account has no contract",
  MethodNotFound: "its contract has no such method",
};

const isProblem = (code: unknown): code is keyof typeof PROBLEMS => Object.hasOwn(PROBLEMS, `${code}`);

/** Warns of each call that cannot arrive as things stand. It is no refusal, since the receiver may be deployed later. */
export async function missingCallWarnings(client: Client, { drops }: Campaign): Promise<CampaignWarning[]> {
  const calls = drops.flatMap(({ spec }) => (spec.uses ?? [spec]).flatMap((use) => use.calls ?? []));
  const distinct = new Map(calls.map((call) => [`${call.receiverId} ${call.method}`, call]));
  const warnings: CampaignWarning[] = [];
  for (const { receiverId, method } of distinct.values()) {
    const code = receiverId && (await tryAsView(client, receiverId, method).catch(nullOn("RpcRefused")));
    if (!isProblem(code)) continue;
    const effect = "Until that changes, the call fails, and a claim still spends its use.";
    warnings.push({ code, message: `The links call ${method} on ${receiverId}, but ${PROBLEMS[code]}. ${effect}` });
  }
  return warnings;
}
