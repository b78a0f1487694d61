import { Command } from "commander";
import { describeHoldings, holdingsOfDrop } from "../../campaign/holdings";
import { holdingText } from "../../campaign/words";
import { getAccount, getBalance, listDrops, withdrawBalance } from "../../client";
import { accountOf, connect, type ConnectionOptions, signIn, withConnectionOptions } from "../connection";
import { CommandError } from "../errors";
import { withExamples } from "../options";
import { table, type Terminal } from "../terminal";

interface BalanceOptions extends ConnectionOptions {
  withdraw?: boolean;
}

/** Each hundred links take a request, and a funder may have many drops. */
const MOST_LINKS_READ = 2000;

export function balanceCommand(terminal: Terminal): Command {
  const command = new Command("balance")
    .summary("show your NEAR and your drops")
    .description(
      "Shows your wallet, what your drops hold, and your balance in the contract, where unspent gas gathers.",
    )
    .option("--withdraw", "first move that balance to your wallet")
    .action((options: BalanceOptions) => balance(terminal, options));
  return withExamples(
    withConnectionOptions(command),
    "linkdrop balance --network mainnet --contract drops.alice.near --account alice.near",
    "linkdrop balance --withdraw",
  );
}

async function balance(terminal: Terminal, options: BalanceOptions): Promise<void> {
  const connection = await connect(terminal, options);
  const { client } = connection;
  const accountId = accountOf(connection);
  const withdraws = options.withdraw && (await getBalance(client, { accountId })).available > 0n;
  const withdrawn = withdraws ? await withdrawBalance(await signIn(connection)) : 0n;

  const account = await getAccount(client, { accountId });
  if (!account) throw new CommandError("AccountNotFound", `There is no account ${accountId} on ${connection.network}.`);
  const { available: inContract, waitingGasRefund } = await getBalance(client, { accountId });
  const [drops, rows] = [[] as object[], [] as string[][]];
  for await (const drop of listDrops(client, { funderId: accountId })) {
    const { drop_id: dropId, next_key_id: issued, key_count: live, claim_count: claims } = drop;
    const { holds, text } = await describeHoldings(client, await holdingsOfDrop(client, drop, MOST_LINKS_READ));
    const isPartial = live > MOST_LINKS_READ;
    drops.push({ dropId, issued, live, claims, holds: { ...holds, isPartial } });
    rows.push([dropId, `${issued}`, `${live}`, `${claims}`, isPartial ? `at least ${text}` : text]);
  }

  const amounts = [
    ...(options.withdraw ? [["Withdrawn", holdingText(withdrawn)]] : []),
    [`In the wallet of ${accountId}`, holdingText(account.available)],
    [`In ${client.contractId}, free to withdraw`, holdingText(inContract)],
    ...(waitingGasRefund > 0n ? [["Unspent gas that the contract cannot pay yet", holdingText(waitingGasRefund)]] : []),
  ];
  const wayBack = "To take one back without its campaign file: linkdrop refund --drop ID";
  terminal.result({ accountId, wallet: account.available, inContract, waitingGasRefund, withdrawn, drops }, [
    ...table(amounts),
    ...(rows.length > 0 ? ["", ...table([["Drop", "Links", "Live", "Claims", "Holds"], ...rows]), "", wayBack] : []),
  ]);
}
