// A wallet asks for every transaction, so a job's many calls to the contract are signed by a key of the page's own.
// Its secret is never stored: a tab that closes leaves a key that nobody holds, and the next job removes it.
import { PAGE_KEY_MARK } from "../../../campaign/page-keys";
import { type Client, generateKeyPair, getBalance, keySigner, LinkdropError } from "../../../client";
import { contractPlan, viewContract } from "../../../client/contract";
import { gasReserveFor } from "../../../client/drops/quote";
import { type Action, type Plan, wirePublicKey } from "../../../client/near/actions";
import { getAccessKey } from "../../../client/near/query";
import type { BackingWallet } from "../../../client/near/wallet";
import type { Approval, Approvals } from "./approvals";

/** Room in the allowance for calls that are tried again, and for the last withdrawal. */
const SPARE_TRANSACTIONS = 10;

export interface Needs {
  /** All that the key may call, besides `withdraw_from_balance`. */
  methods: string[];
  transactions: number;
  /** What to add to the funder's balance, in yoctoNEAR. */
  deposit: bigint;
  /** Calls that go before the deposit, and fail once it has been put to use. */
  depositGuard?: () => Promise<Action[]>;
  /** Besides the two for the key. */
  approvals?: number;
}

const callIn = ({ actions: [action] }: Plan) => (action && "functionCall" in action ? action.functionCall : undefined);

const PURPOSES: Record<string, Approval["purpose"]> = { ft_transfer_call: "tokens", nft_transfer_call: "nfts" };

export class PageKey implements BackingWallet {
  /** It signs with this key. */
  readonly client: Client;
  readonly #key: { accountId: string; publicKey: string };
  readonly #methods: string[];
  #adding?: Promise<void>;

  constructor(
    base: Client,
    accountId: string,
    private readonly approvals: Approvals,
    private readonly needs: Needs,
  ) {
    const { publicKey, secretKey } = generateKeyPair();
    this.client = { ...base, signer: keySigner({ accountId, secretKey }), wallet: this };
    this.#key = { accountId, publicKey };
    this.#methods = [...needs.methods, "withdraw_from_balance"];
  }

  /** A job that finds nothing to sign asks for no key. */
  get wasAskedFor(): boolean {
    return this.#adding !== undefined;
  }

  mustSend(plan: Plan): boolean {
    return plan.receiverId !== this.client.contractId || !this.#methods.includes(callIn(plan)?.methodName ?? "");
  }

  async forKey(plan: Plan): Promise<Plan> {
    const call = callIn(plan);
    if (!call || plan.actions.length > 1 || this.mustSend(plan)) {
      throw new LinkdropError("InvalidArgument", "The dashboard cannot do this. Use the linkdrop command.");
    }
    await (this.#adding ??= this.#add());
    return { ...plan, actions: [{ functionCall: { ...call, deposit: 0n } }] };
  }

  send(plans: Plan[], isDone: () => Promise<boolean>) {
    const method = plans[0] && callIn(plans[0])?.methodName;
    return this.approvals.ask(PURPOSES[method ?? ""] ?? "set-up", plans, isDone);
  }

  async #addKeyPlan(): Promise<Plan> {
    const { client, needs } = this;
    // An allowance is a cap, and costs nothing. A wallet's usual 0.25 NEAR would not buy the gas of one call.
    const prices = await viewContract(client, "get_settings", {});
    const allowance = 2n * gasReserveFor(prices, needs.transactions + SPARE_TRANSACTIONS);
    const functionCall = { allowance, receiverId: client.contractId, methodNames: [...this.#methods, PAGE_KEY_MARK] };
    const accessKey = { nonce: 0n, permission: { functionCall } };
    const addKey = { publicKey: wirePublicKey(this.#key.publicKey), accessKey };
    return { receiverId: this.#key.accountId, actions: [{ addKey }] };
  }

  async #add(): Promise<void> {
    const { client } = this;
    const { deposit, depositGuard } = this.needs;
    const plans = [await this.#addKeyPlan()];
    if (deposit > 0n) {
      const { receiverId, actions } = contractPlan(client, "add_to_balance", {}, { deposit });
      plans.push({ receiverId, actions: [...((await depositGuard?.()) ?? []), ...actions] });
    }
    const balance = async () => (deposit > 0n ? (await getBalance(client)).available : 0n);
    const wanted = (await balance()) + deposit;
    const isDone = async () => (await getAccessKey(client, this.#key)) !== null && (await balance()) >= wanted;
    const failure = (await this.approvals.ask("start", plans, isDone)).find((outcome) => outcome.failure)?.failure;
    if (failure && !(await isDone())) throw failure;
  }
}
