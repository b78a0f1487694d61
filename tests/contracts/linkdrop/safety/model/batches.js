// The operations that make several drops at once, and that change a funder's metadata.
import fc from "fast-check";
import { near } from "../../../../support/index.js";
import { aCall } from "../support/assets.js";
import { call } from "../support/sender.js";
import { describeDrop, dropChoices } from "./drops.js";

const MOST_DROPS = 12;
/** Far above gas and storage, so that one that is lost or credited twice stands out. */
const CALL_DEPOSIT = near(40) + 3n;

const pick = (items, number) => items[number % items.length];
const metadataOf = (number) => JSON.stringify({ [number % 3]: "ż".repeat(number % 4000) });

export const BATCH_OPERATIONS = {
  createBatch(world, model, [who, seed, how]) {
    if (world.isFirstRelease || model.drops.size >= MOST_DROPS) return [];
    const funder = pick(world.payers, who);
    const drops = fc
      .sample(dropChoices, { seed, numRuns: 1 + (seed % 2) })
      .map((choices) => describeDrop(model.newDropId(), { ...choices, shape: "v3" }, world));
    const [receiver, method] = pick([[world.rogue, "act"], [world.recorder, "fail"], [world.ft, "burn"], []], how);
    const args = {
      drop_ids: drops.map((drop) => drop.args.drop_id),
      asset_datas: drops.map((drop) => drop.args.asset_data),
      drop_configs: drops.map((drop) => drop.args.drop_config),
      change_user_metadata: who % 2 === 0 ? metadataOf(seed) : null,
      on_success: receiver && aCall(receiver, method, { attached_deposit: CALL_DEPOSIT }),
      keep_excess_deposit: who % 5 === 0,
    };
    const onSuccess = ({ receipts }) => {
      for (const { terms } of drops) model.addLinks(model.addDrop(terms, funder), funder, [], {});
      if (!receiver) return;
      const isPaid = receipts.find(({ executor }) => executor === receiver.id).error === null;
      model.note(isPaid ? "on_success paid" : "on_success failed");
      if (isPaid) model.spent.set(funder.id, (model.spent.get(funder.id) ?? 0n) + CALL_DEPOSIT);
    };
    return [{ ...call(funder, world.drops, "create_drop_batch", args, { deposit: near(50) }), onSuccess }];
  },
  /** The model expects it to cost nothing, since everyone removes theirs in the end. */
  setMetadata(world, model, [who, what, how]) {
    if (world.isFirstRelease) return [];
    const [metadata, deposit] = [what % 4 === 0 ? null : metadataOf(what), near(how % 2)];
    const onSuccess = () => metadata && model.note("set_funder_metadata paid");
    return [
      { ...call(pick(world.payers, who), world.drops, "set_funder_metadata", { metadata }, { deposit }), onSuccess },
    ];
  },
};
