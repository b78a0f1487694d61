import { Command, Option } from "commander";
import { costText, holdingText } from "../../campaign/words";
import {
  type Client,
  createSubAccount,
  deployContract,
  formatNear,
  getAccount,
  getFunders,
  isLinkdropError,
  NETWORKS,
  planDeployment,
  setFunders,
} from "../../client";
import { stakeFor } from "../../client/deploy";
import { deployPoap, planPoap } from "../../client/tickets/deploy-poap";
import { shippedWasm } from "../../package-files";
import {
  connect,
  type Connection,
  type ConnectionOptions,
  isKnownNetwork,
  signIn,
  withConnectionOptions,
} from "../connection";
import { CommandError, EXIT } from "../errors";
import { readBytes } from "../files";
import { accountId, withExamples } from "../options";
import type { Terminal } from "../terminal";
import { fundersText, signInAsOwner } from "./funders";

interface DeployOptions extends ConnectionOptions {
  root?: string;
  owner?: string;
  private?: boolean;
  poap?: string;
  wasm?: string;
  yes?: boolean;
  dryRun?: boolean;
}

/** Covers the first state, the gas that deploying buys, and the spare NEAR that gas refunds are paid from. */
const WORKING_BALANCE = 2n * 10n ** 24n;

const balanceToRun = (code: Uint8Array): bigint => stakeFor(code) + WORKING_BALANCE;

export function deployCommand(terminal: Terminal): Command {
  const command = new Command("deploy")
    .summary("deploy or upgrade the contract")
    .description(
      "Deploys and initialises the linkdrop contract in one transaction, or upgrades it. " +
        "If its account does not exist, its parent creates and funds it.",
    )
    .option("--owner <account>", "who sets fees and prices (default: the contract itself)", accountId)
    .option("--root <account>", "who creates claimers' accounts (default: near, or testnet)", accountId)
    .option("--private", "let only your --account fund links (see linkdrop funders)")
    .addOption(
      new Option("--poap <account>", "deploy the POAP contract here instead, for --contract's tickets")
        .argParser(accountId)
        .conflicts(["owner", "root", "private"]),
    )
    .option("--wasm <file>", "your own build, in place of the one in this package")
    .option("-y, --yes", "go ahead without asking")
    .option("--dry-run", "only say what would be done")
    .action((options: DeployOptions) => deploy(terminal, options));
  return withExamples(
    withConnectionOptions(command),
    "linkdrop deploy --network testnet --contract drops.alice.testnet",
    "linkdrop deploy --network testnet --contract drops.alice.testnet --poap poap.alice.testnet",
  );
}

async function deploy(terminal: Terminal, options: DeployOptions): Promise<void> {
  const code = options.wasm === undefined ? shippedWasm(options.poap ? "poap" : "linkdrop") : readWasm(options.wasm);
  const connection = await connect(terminal, options);
  const { network } = connection;
  const id = options.poap ?? connection.client.contractId;
  const rootAccountId = options.root ?? (isKnownNetwork(network) ? NETWORKS[network].rootAccountId : undefined);
  if (rootAccountId === undefined && !options.poap) {
    throw new CommandError("BadArgument", `Name the account that creates accounts on ${network}, with --root.`);
  }

  const account = await getAccount(connection.client, { accountId: id });
  const signer = await (account ? signIn(connection, id) : signInAsParent(connection, id));
  const planned =
    account &&
    (await (options.poap ? planPoap(signer, id, code).catch(blamePoapFlag) : planDeployment(signer, { code })));
  const locks = `Its code locks ${costText(stakeFor(code))}.`;
  let plan = `Deploy to ${id} on ${network}. ${locks}`;
  if (!account)
    plan = `Create ${id} on ${network} with ${costText(balanceToRun(code))} from ${signer.signer?.accountId}, and deploy to it. ${locks}`;
  else if (planned?.change === "unchanged") plan = `${id} already runs this code.`;
  else if (planned?.change === "upgraded")
    plan = `Upgrade ${id} on ${network}. Its drops and balances stay.${account.globalContract ? ` It leaves its global contract. ${locks}` : ""}`;
  else if (!planned?.sendsCode) plan = `Initialise ${id} on ${network}, which already runs this code.`;
  else if (account.available < balanceToRun(code)) {
    const message = `${id} has ${holdingText(account.available)} and needs ${costText(balanceToRun(code))}. ${locks}`;
    throw new CommandError("NotEnoughFunds", message, EXIT.funds);
  }
  if (planned && planned.change !== "deployed" && (options.owner ?? options.root)) {
    terminal.note("--owner and --root apply only to a first deployment.");
  }
  const isFirst = !planned || planned.change === "deployed";
  const listed = options.private && !isFirst ? await getFunders(signer) : null;
  const funders = options.private ? (listed ?? [firstFunder(connection, account ? undefined : signer)]) : undefined;
  const makesPrivate = funders !== undefined && listed === null;
  if (funders) plan += ` ${fundersText(id, funders)}`;
  // The owner's key is looked for before anything is sent.
  const owner = makesPrivate && !isFirst ? await signInAsOwner(connection) : null;
  if (options.dryRun) return terminal.result({ dryRun: true, contractId: id, plan }, [`Dry run: ${plan}`]);
  if (planned?.change !== "unchanged" || makesPrivate) {
    terminal.note(plan);
    await terminal.confirm("Go ahead?", options);
  }

  if (!account) {
    const { publicKey } = connection.credentials.keyForNewAccount(id);
    terminal.note(
      `The key of ${id} is in ${connection.credentials.fileOf(id)}. It controls all that the contract holds.`,
    );
    await createSubAccount(signer, { accountId: id, publicKey, balance: formatNear(balanceToRun(code)) });
  }
  const client = account ? signer : await signIn(connection, id);
  const { change, codeHash } = options.poap
    ? await deployPoap(client, id, code)
    : await deployContract(client, { code, rootAccountId: rootAccountId ?? "", ownerId: options.owner, funders });
  // After a first deployment, only a --wasm that ignores the list leaves it open, and this then says so.
  if (makesPrivate && (await getFunders(client)) === null) await setFunders(owner ?? client, { funders });
  const verb = change === "unchanged" ? "is up to date" : `is ${change}`;
  terminal.result({ contractId: id, network, change, codeHash, funders }, [
    `${id} ${verb}. Code hash: ${codeHash}`,
    ...(funders ? [fundersText(id, funders)] : []),
  ]);
}

function firstFunder({ accountId }: Connection, parent?: Client): string {
  const funder = accountId ?? parent?.signer?.accountId;
  if (funder !== undefined) return funder;
  throw new CommandError("NoAccount", "With --private, name the account that may fund links, with --account.");
}

/** An account that runs other code is a bad value of --poap, and has that exit code. */
function blamePoapFlag(error: unknown): never {
  throw isLinkdropError(error, "NotOurContract") ? new CommandError(error.code, error.message) : error;
}

function readWasm(path: string): Uint8Array {
  const code = readBytes(path);
  if (WebAssembly.validate(new Uint8Array(code))) return code;
  throw new CommandError("BadArgument", `${path} is not WebAssembly.`);
}

/** Only an account's parent can create it. */
async function signInAsParent(connection: Connection, id: string) {
  const parent = id.slice(id.indexOf(".") + 1);
  const isTopLevel = !parent.includes(".") || parent === NETWORKS.localnet.rootAccountId;
  if (!isTopLevel || parent === connection.accountId) return signIn(connection, parent);
  const example = `drops.${connection.accountId ?? `alice.${parent}`}`;
  throw new CommandError(
    "AccountNotFound",
    `There is no account ${id}. Create it, or name one under yours, such as ${example}.`,
  );
}
