// The command's subcommands, arguments and flags, hidden ones included, as its parser has them.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { commandOf } from "./checkout.js";

/** Runs in the checkout, and starts the command only so far that it has built its parser. */
async function printParser(commandUrl) {
  const { Command } = await import("commander");
  const describe = ({ required, optional, variadic, argChoices, defaultValue, parseArg }) => ({
    takes: `${required ? "a value" : optional ? "a value or none" : "no value"}${variadic ? ", or several" : ""}`,
    choices: argChoices,
    // A repeatable flag gathers its values with a function of two arguments.
    repeats: (parseArg?.length === 2 && !argChoices) || undefined,
    default: defaultValue,
  });
  const partsOf = ({ options, registeredArguments }) => ({
    ...Object.fromEntries(
      options.flatMap((flag) => [flag.short, flag.long].filter(Boolean).map((name) => [name, describe(flag)])),
    ),
    ...Object.fromEntries(
      registeredArguments.map(({ required }, place) => [`argument ${place + 1}`, required ? null : "optional"]),
    ),
  });
  Command.prototype.parseAsync = async function () {
    const commands = [this, ...this.commands].flatMap((command) =>
      [command.name(), ...command.aliases()].map((name) => [name, partsOf(command)]),
    );
    console.log(JSON.stringify(Object.fromEntries(commands)));
  };
  await import(commandUrl);
}

export function take(checkout) {
  const script = `await (${printParser})(${JSON.stringify(pathToFileURL(commandOf(checkout)))})`;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module", "--eval", script], { cwd: checkout, env: {} }),
  );
}
