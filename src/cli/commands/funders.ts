import { Command, Option } from "commander";
import { type Client, getFunders, setFunders, viewContract } from "../../client";
import { connect, type Connection, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { CommandError } from "../errors";
import { accountId, repeatable, withExamples } from "../options";
import type { Terminal } from "../terminal";

interface FundersOptions extends ConnectionOptions {
  add?: string[];
  remove?: string[];
  anyone?: boolean;
  yes?: boolean;
}

export function fundersCommand(terminal: Terminal): Command {
  const command = new Command("funders")
    .summary("list or change who may fund links")
    .description("Shows who may fund links on a deployment. A change is signed by its owner, and stops no funded link.")
    .option("--add <account>", "let this account fund; the first makes the deployment private", repeatable(accountId))
    .option("--remove <account>", "stop this account from funding more", repeatable(accountId))
    .addOption(new Option("--anyone", "let anyone fund").conflicts(["add", "remove"]))
    .option("-y, --yes", "go ahead without asking")
    .action((options: FundersOptions) => funders(terminal, options));
  return withExamples(
    withConnectionOptions(command),
    "linkdrop funders --network mainnet --contract drops.alice.near",
    "linkdrop funders --add bob.near --remove carol.near",
  );
}

export function fundersText(contractId: string, listed: readonly string[] | null): string {
  if (listed === null) return `Anyone may fund links on ${contractId}.`;
  return `${listed.length === 0 ? "Nobody" : `Only ${listed.join(", ")}`} may fund links on ${contractId}.`;
}

export async function signInAsOwner(connection: Connection): Promise<Client> {
  return signIn(connection, (await viewContract(connection.client, "get_settings", {})).owner_id);
}

async function funders(terminal: Terminal, options: FundersOptions): Promise<void> {
  const { add = [], remove = [], anyone } = options;
  const connection = await connect(terminal, options);
  const { contractId } = connection.client;
  const before = await getFunders(connection.client);
  const [stranger] = remove.filter((id) => !before?.includes(id));
  if (stranger) throw new CommandError("BadArgument", `${stranger} is not listed. ${fundersText(contractId, before)}`);

  const isOpen = anyone || (before === null && add.length === 0);
  const after = isOpen ? null : [...new Set([...(before ?? []), ...add])].filter((id) => !remove.includes(id));
  if (JSON.stringify(after) !== JSON.stringify(before)) {
    const owner = await signInAsOwner(connection);
    terminal.note(`Now: ${fundersText(contractId, before)}`, `Afterwards: ${fundersText(contractId, after)}`);
    await terminal.confirm("Go ahead?", options);
    await setFunders(owner, { funders: after });
  }
  terminal.result({ contractId, funders: after }, [fundersText(contractId, after)]);
}
