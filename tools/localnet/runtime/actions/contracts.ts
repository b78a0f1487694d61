import type { ActionOf } from "../../protocol/actions";
import { GLOBAL_CODE_PRICE_PER_BYTE } from "../../protocol/fees";
import type { ContractRef } from "../../vm/types";
import { type Execution, fail } from "../execution";
import { contractBytes } from "../storage-stake";

function install(run: Execution, contract: ContractRef): void {
  const { state } = run.world;
  run.useStorage(contractBytes(state, contract) - contractBytes(state, run.account.contract));
  run.update({ contract });
}

export function deployContract(run: Execution, { code }: ActionOf<"DeployContract">): void {
  run.requireOwner();
  install(run, { by: "local", id: run.world.state.addCode(code) });
}

/** Burns the price now. The code can be used from the next block. */
export function deployGlobalContract(run: Execution, { code, by }: ActionOf<"DeployGlobalContract">): void {
  run.requireOwner();
  const account_id = run.receipt.receiverId;
  const price = BigInt(code.length) * GLOBAL_CODE_PRICE_PER_BYTE;
  if (price > run.account.amount) fail({ LackBalanceForState: { account_id, amount: `${price}` } });
  run.update({ amount: run.account.amount - price });
  run.tokensBurnt += price;
  const codeHash = run.world.state.addCode(code);
  run.newReceipts.push({ kind: "publish", contract: { by, id: by === "hash" ? codeHash : account_id }, codeHash });
}

export function useGlobalContract(run: Execution, { contract }: ActionOf<"UseGlobalContract">): void {
  run.requireOwner();
  if (!run.world.state.codeOf(contract)) {
    fail({
      GlobalContractDoesNotExist: { identifier: { [contract.by === "hash" ? "hash" : "account_id"]: contract.id } },
    });
  }
  install(run, contract);
}
