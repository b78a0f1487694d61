import { readFileSync } from "node:fs";
import { Command, CommanderError, Option } from "commander";
import { CampaignError } from "../campaign";
import { messageOf } from "../campaign/errors";
import { isLinkdropError } from "../client";
import { packageFile } from "../package-files";
import { balanceCommand } from "./commands/balance";
import { claimCommand } from "./commands/claim";
import { collectCommand } from "./commands/collect";
import { createCommand } from "./commands/create";
import { kioskCommand, posterCommand } from "./commands/crowds";
import { demoCommand } from "./commands/demo";
import { deployCommand } from "./commands/deploy";
import { fundersCommand } from "./commands/funders";
import { handOnCommand } from "./commands/hand-on";
import { linksCommand } from "./commands/links";
import { localnetCommand } from "./commands/localnet";
import { markCommand } from "./commands/mark";
import { qrCommand } from "./commands/qr";
import { refundCommand } from "./commands/refund";
import { reissueCommand } from "./commands/reissue";
import { siteCommand } from "./commands/site";
import { statusCommand } from "./commands/status";
import { ticketsCommand } from "./commands/tickets";
import { trialCommand } from "./commands/trial";
import { CommandError, EXIT, type ExitCode } from "./errors";
import { withExamples } from "./options";
import { type Io, Terminal } from "./terminal";
import { errorText } from "./wording";

const COMMANDS = [
  deployCommand,
  createCommand,
  qrCommand,
  linksCommand,
  statusCommand,
  claimCommand,
  collectCommand,
  handOnCommand,
  reissueCommand,
  refundCommand,
  balanceCommand,
  ticketsCommand,
  trialCommand,
  posterCommand,
  kioskCommand,
  fundersCommand,
  markCommand,
  siteCommand,
  localnetCommand,
  demoCommand,
];

/** Any other code of the client or the contract is a refusal. */
const EXIT_BY_CODE: [RegExp, ExitCode][] = [
  [/^(Invalid(Argument|Amount|Key|Link|AccountId)|NotBuilt|BadManifest)$/, EXIT.badInput],
  [/^(NetworkUnavailable|RpcRefused|OutcomeUnknown|TransactionDropped)$/, EXIT.network],
  [/^(NotEnough(Balance|Tokens|Nfts)|Insufficient(Deposit|Balance))$/, EXIT.funds],
];

/** Runs the command with the arguments that follow its name, and gives its exit code. */
export async function run(args: string[], io: Io): Promise<ExitCode> {
  const terminal = new Terminal(io);
  // Known before parsing, so that a mistyped flag is reported as JSON too.
  terminal.json = args.includes("--json");
  try {
    await program(terminal).parseAsync(args, { from: "user" });
    return terminal.exitCode;
  } catch (error) {
    return fail(terminal, error);
  } finally {
    terminal.close();
  }
}

function program(terminal: Terminal): Command {
  const { stdout, stderr } = terminal.io;
  const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string };
  const root = new Command("linkdrop")
    .description("Give NEAR, tokens and NFTs away as links, and take back what nobody claims.")
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError() {},
    });
  for (const build of COMMANDS) {
    const command = build(terminal).copyInheritedSettings(root);
    root.addCommand(
      command.addOption(new Option("--json", "print the result, or the error, as JSON").helpGroup("Options:")),
    );
  }
  return withExamples(
    root,
    "linkdrop localnet            (a chain to try it on; leave it running)",
    "linkdrop create party --count 20 --near 0.5 --network localnet",
    "linkdrop qr party",
    "linkdrop status party",
    "linkdrop refund party",
  );
}

function fail(terminal: Terminal, error: unknown): ExitCode {
  if (error instanceof CommanderError && error.exitCode === 0) return EXIT.ok;
  if (error instanceof CommanderError && error.code === "commander.help") return EXIT.badInput;
  const { code, message, exitCode } = classify(error);
  // A campaign's other facts have gone into the message.
  const own = isLinkdropError(error) ? error.facts : {};
  const facts = error instanceof CampaignError ? { problems: error.facts.problems } : own;
  if (terminal.json) terminal.result({ error: { code, message, facts, advice: terminal.advice } }, []);
  else terminal.note(...`linkdrop: ${message}`.split("\n"), ...terminal.advice);
  if (exitCode === EXIT.unexpected && error instanceof Error)
    terminal.note(...(error.stack ?? "").split("\n").slice(1));
  return exitCode;
}

function classify(error: unknown): { code: string; message: string; exitCode: ExitCode } {
  const message = messageOf(error);
  if (error instanceof CommandError) return error;
  if (error instanceof CampaignError) {
    const exitCode = error.code === "NotEnoughFunds" ? EXIT.funds : EXIT.badInput;
    return { code: error.code, message: errorText(error), exitCode };
  }
  if (error instanceof CommanderError) {
    return { code: "BadArgument", message: message.replace(/^error: /, ""), exitCode: EXIT.badInput };
  }
  if (!isLinkdropError(error)) return { code: "Unexpected", message, exitCode: EXIT.unexpected };
  return {
    code: error.code,
    message,
    exitCode: EXIT_BY_CODE.find(([codes]) => codes.test(error.code))?.[1] ?? EXIT.refused,
  };
}
