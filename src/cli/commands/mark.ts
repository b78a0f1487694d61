import { Command, Option } from "commander";
import { markContract, viewContract } from "../../client";
import { contractTooOld } from "../../client/drops/funding";
import { nullOn } from "../../client/errors";
import { connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { accountId, withExamples } from "../options";
import type { Terminal } from "../terminal";

const ROLES = { token: "token", "call-target": "call_target", none: null } as const;
const ROLE_TEXTS = { token: "a token", call_target: "a target of calls" };

interface MarkOptions extends ConnectionOptions {
  as?: keyof typeof ROLES;
}

export function markCommand(terminal: Terminal): Command {
  const command = new Command("mark")
    .summary("reserve a contract as a token, or for calls")
    .description(
      "On one deployment a contract is either a token or a target of calls, and the first drop to name it decides. " +
        "A mark decides beforehand, and is signed by the deployment's own account. Without --as, it shows the role.",
    )
    .argument("<account>", "the token or other contract", accountId)
    .addOption(new Option("--as <role>", "the role to reserve it for").choices(Object.keys(ROLES)))
    .action((contractId: string, options: MarkOptions) => mark(terminal, contractId, options));
  return withExamples(withConnectionOptions(command), "linkdrop mark usdt.tether-token.near --as token");
}

async function mark(terminal: Terminal, contractId: string, options: MarkOptions): Promise<void> {
  const connection = await connect(terminal, options);
  const host = connection.client.contractId;
  const wanted = options.as && ROLES[options.as];
  if (wanted !== undefined) await markContract(await signIn(connection, host), { contractId, role: wanted });
  const request = viewContract(connection.client, "get_contract_role", { contract_id: contractId });
  const found = await request.catch(nullOn("MethodNotFound"));
  if (!found) throw contractTooOld(connection.client, "cannot mark contracts");
  const { role, is_marked: isMarked } = found;
  terminal.result({ contractId, role, isMarked }, [
    role === null
      ? `${contractId} has no role on ${host}.`
      : `${contractId} is ${ROLE_TEXTS[role]} on ${host}, and is ${isMarked ? "" : "not "}marked.`,
    ...(wanted && wanted !== role ? [`It becomes ${ROLE_TEXTS[wanted]} once the drops that name it are gone.`] : []),
  ]);
}
