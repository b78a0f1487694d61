// The flags that say what a gift holds and when it can be claimed.
import { type Command, InvalidArgumentError, Option } from "commander";
import { isLinkdropError } from "../client";
import { CommandError } from "./errors";
import { accountId, nearAmount, plainNumber, withTimeOptions } from "./options";

/** Parses a repeatable flag of the form CONTRACT or CONTRACT:REST. */
const tokenFlag =
  <Rest>(parseRest: (text: string) => Rest) =>
  (text: string, earlier: { contractId: string }[] = []) => {
    const [, id = "", rest] = /^([^:]*)(?::(.*))?$/s.exec(text) ?? [];
    if (earlier.some(({ contractId }) => contractId === id)) throw new InvalidArgumentError("It is named twice.");
    return [...earlier, { contractId: accountId(id), ...(rest !== undefined && parseRest(rest)) }];
  };

/** The same for a flag whose part after the colon is needed. */
function tokenValueFlag(parseValue: (text: string) => string) {
  const parse = tokenFlag((text) => ({ value: parseValue(text) }));
  return (text: string, earlier?: { contractId: string }[]) => {
    if (!text.includes(":")) throw new InvalidArgumentError("Give the token's contract, a colon and the value.");
    return parse(text, earlier);
  };
}

/** Flags that are added next join its last group, the rules. */
export function withGiftOptions(command: Command): Command {
  command
    .optionsGroup("What each link gives:")
    .option("--near <amount>", "NEAR", nearAmount)
    .option(
      "--ft <token:amount>",
      "a fungible token, in whole tokens; without an amount, each row's",
      tokenFlag((amount) => ({ amount: plainNumber(amount) })),
    )
    .option(
      "--nft <contract[:id,id]>",
      "one NFT: each row's, of those named, or of the first that you own",
      tokenFlag((ids) => ({ tokenIds: ids.split(",") })),
    )
    .option(
      "--starter-near <amount>",
      "beside tokens: NEAR for new accounts only, so that they can move them",
      nearAmount,
    )
    .optionsGroup("Shown with the gift, and public:")
    .option("--sender <name>", "who it is from")
    .option("--message <text>", "a few words from them")
    .option("--picture <url>", "an https or ipfs address")
    .optionsGroup("For an unusual token:")
    .option(
      "--registration-cost <token:NEAR>",
      "the price of registering an account, if the token does not say",
      tokenValueFlag(nearAmount),
    )
    .option(
      "--token-gas <contract:TGas>",
      "what it burns in one call; measured unless told",
      tokenValueFlag((text) => `${plainNumber(text)} TGas`),
    )
    .optionsGroup("Rules:");
  return withTimeOptions(command)
    .addOption(new Option("--only <kind>", "who may claim").choices(["existing-account", "new-account"]))
    .option("--lean", "fund only the gas that a claim needs: cheaper, but Meteor cannot claim it");
}

/** The client names the field of a description, where this command has a flag. */
export function withFlagNamed(error: unknown): unknown {
  if (!isLinkdropError(error, "RegistrationCostNeeded", "TokenTooSlow")) return error;
  const { contractId, gas } = error.facts as { contractId: string; gas?: string };
  const cause = error.message.replace(/ Name .*$/, "");
  const advice =
    gas === undefined
      ? `Name the price in NEAR, as in --registration-cost ${contractId}:0.00125`
      : `Refund this campaign, and make another with --token-gas ${contractId}:${parseInt(gas)}`;
  return new CommandError(error.code, `${cause} ${advice}`);
}
