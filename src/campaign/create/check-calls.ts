import { type Client, type DropSpec, isLinkdropError, view } from "../../client";
import type { Terminal } from "../../cli/terminal";

/**
 * Warns of each call that cannot arrive as things stand. It is no refusal, since the receiver may be deployed later.
 * The method is tried as a view, which can change nothing, and any answer but "not found" shows that it exists.
 */
export async function warnOfMissingCalls(terminal: Terminal, client: Client, specs: DropSpec[]): Promise<void> {
  const calls = specs.flatMap((spec) => (spec.uses ?? [spec]).flatMap((use) => use.calls ?? []));
  const distinct = new Map(calls.map((call) => [`${call.receiverId} ${call.method}`, call]));
  for (const { receiverId, method } of distinct.values()) {
    if (receiverId === undefined) continue;
    const problems: Record<string, string> = {
      AccountNotFound: "that account does not exist",
      ContractNotFound: "that account has no contract",
      MethodNotFound: "its contract has no such method",
    };
    await view(client, { contractId: receiverId, method }).catch((error: unknown) => {
      if (!isLinkdropError(error) || error.code === "NetworkUnavailable") throw error;
      const problem = problems[error.code];
      if (!problem) return;
      const effect = "Until that changes, the call fails, and a claim still spends its use.";
      terminal.warn(error.code, `The links call ${method} on ${receiverId}, but ${problem}. ${effect}`);
    });
  }
}
