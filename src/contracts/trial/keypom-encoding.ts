import type { Args } from "../shared/args";

const NAME_PREFIX = "|kP|";
const VALUE_SUFFIX = "|kS|";

/** A field under its plain name, or else as Keypom's client wraps it: `"|kP|name": "value|kS|"`. */
export function unwrapped(args: Args, name: string): unknown {
  const wrapped = args[NAME_PREFIX + name];
  if (wrapped === undefined) return args[name];
  return typeof wrapped === "string" && wrapped.endsWith(VALUE_SUFFIX)
    ? wrapped.slice(0, -VALUE_SUFFIX.length)
    : wrapped;
}

export const receiverOf = (transaction: Args): unknown => transaction["|kR|"] ?? transaction.receiverId;

export const typeOf = (action: Args): unknown => action["|kA|"] ?? action.type;
