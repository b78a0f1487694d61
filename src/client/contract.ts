// The linkdrop contract's methods and events, typed by its own wire types.
import {
  TERA_GAS_FOR,
  type ChangeMethods,
  type ContractEvent,
  type ViewMethods,
} from "../contracts/linkdrop/wire/index";
import { TGAS } from "./amounts";
import type { Client } from "./client";
import { contractError } from "./contract-errors";
import type { LinkdropError } from "./errors";
import { isObject, tryParseJson } from "./json";
import { callPlan, type Plan } from "./near/actions";
import type { Outcome } from "./near/outcome";
import { view } from "./near/query";
import { transact, type Journal } from "./near/transact";

const EVENT_PREFIX = "EVENT_JSON:";

export const viewContract = <Method extends keyof ViewMethods>(
  client: Client,
  method: Method,
  args: ViewMethods[Method]["args"],
) => view<ViewMethods[Method]["result"]>(client, { method, args });

export interface CallOptions {
  gas?: bigint;
  /** In yoctoNEAR. */
  deposit?: bigint;
}

export const gasFor = (kind: keyof typeof TERA_GAS_FOR) => BigInt(TERA_GAS_FOR[kind]) * TGAS;

export const contractPlan = <Method extends keyof ChangeMethods>(
  client: Client,
  method: Method,
  args: ChangeMethods[Method]["args"],
  { gas = gasFor("other"), deposit }: CallOptions = {},
): Plan => callPlan(client.contractId, { method, args, gas, deposit });

/** Any change method, signed by the client's signer. */
export const callContract = <Method extends keyof ChangeMethods>(
  client: Client,
  method: Method,
  args: ChangeMethods[Method]["args"],
  { journal, ...options }: CallOptions & { journal?: Journal } = {},
): Promise<Outcome> =>
  transact(client, {
    plan: contractPlan(client, method, args, options),
    journal,
    step: method,
    refusalOf: (outcome) => undoneChange(client, outcome),
  });

/** The contract's events in a transaction. Look-alikes from other accounts or from failed receipts are left out. */
export function readEvents({ contractId }: Pick<Client, "contractId">, { receipts }: Outcome): ContractEvent[] {
  return receipts
    .filter(({ executorId, failure }) => executorId === contractId && !failure)
    .flatMap(({ logs }) => logs.filter((log) => log.startsWith(EVENT_PREFIX)))
    .map((log) => tryParseJson(log.slice(EVENT_PREFIX.length)))
    .filter((event): event is ContractEvent => isObject(event) && /^(keypom|linkdrop)$/.test(`${event.standard}`));
}

type EventData = { [Event in ContractEvent as Event["event"]]: Event["data"] };

export const eventData = <Name extends keyof EventData>(client: Client, outcome: Outcome, name: Name) =>
  readEvents(client, outcome).flatMap(({ event, data }) => (event === name && data ? [data as EventData[Name]] : []));

/** The contract can accept a call and find in a later receipt that it must take it back. */
export function undoneChange(client: Client, outcome: Outcome): LinkdropError | null {
  const [undone] = eventData(client, outcome, "change_undone");
  return undone ? contractError(undone.code, undone.facts) : null;
}
