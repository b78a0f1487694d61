import { SYSTEM } from "../protocol/account-id";
import { isRecord, parseRecord } from "../protocol/json";
import type { Progress } from "../rpc/progress";

export const ROLES = [
  "is_signer",
  "is_delegated_signer",
  "is_real_signer",
  "is_any_signer",
  "is_predecessor",
  "is_explicit_refund_to",
  "is_receiver",
  "is_real_receiver",
  "is_function_call",
  "is_action_arg",
  "is_event_log",
] as const;

export type Role = (typeof ROLES)[number];

const EVENT_PREFIX = "EVENT_JSON:";
/** The service finds accounts only under certain names, at the top of a call's arguments or of an event's entries. */
const ARGUMENT_NAMES = ["account_id", "receiver_id", "sender_id", "new_account_id", "owner_id", "contract_id"];
const EVENT_NAMES = ["account_id", "owner_id", "old_owner_id", "new_owner_id", "contract_id"];

/** The parts that an account has had in a transaction so far. It is listed for the account if it has had any. */
export function rolesOf(accountId: string, { submission, outcomes }: Progress): Record<Role, boolean> {
  const { tx, trace } = submission;
  const receipts = outcomes.flatMap(({ id }) => trace.receipts.get(id) ?? []);
  const received = receipts.filter(({ receiverId }) => receiverId === accountId);
  const delegate = tx.actions.find((action) => action.type === "Delegate");
  const isNamedIn = (value: unknown, names: string[]): boolean =>
    isRecord(value) && names.some((name) => value[name] === accountId);
  const eventEntries = outcomes
    .flatMap(({ logs }) => logs.filter((log) => log.startsWith(EVENT_PREFIX) && log.includes(accountId)))
    .map((log) => parseRecord(log.slice(EVENT_PREFIX.length))?.data)
    .flatMap((data): unknown[] => (Array.isArray(data) ? data : []));
  const callArguments = receipts
    .flatMap(({ actions }) => actions)
    .flatMap((action) => ("args" in action && action.args.includes(accountId) ? parseRecord(`${action.args}`) : []));
  return {
    is_signer: tx.signerId === accountId,
    is_delegated_signer: delegate?.senderId === accountId,
    is_real_signer: (delegate?.senderId ?? tx.signerId) === accountId,
    is_any_signer: tx.signerId === accountId || delegate?.senderId === accountId,
    is_predecessor: receipts.some(({ predecessorId }) => predecessorId === accountId),
    is_explicit_refund_to: receipts.some(({ refundTo }) => refundTo === accountId),
    is_receiver: received.length > 0,
    is_real_receiver: received.some(
      ({ predecessorId, signerId, actions }) =>
        (predecessorId !== SYSTEM || signerId === SYSTEM) && !actions.some(({ type }) => type === "Delegate"),
    ),
    is_function_call: received.some(({ actions }) => actions.some(({ type }) => type === "FunctionCall")),
    is_action_arg: callArguments.some((args) => isNamedIn(args, ARGUMENT_NAMES)),
    is_event_log: eventEntries.some((entry) => isNamedIn(entry, EVENT_NAMES)),
  };
}
