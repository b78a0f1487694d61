// A killed run's last transaction can land after a restored copy, which knows nothing of it, has read the drop.
import test from "ava";
import { createDrop, newDropId, refundDrop } from "../../src/client/index.ts";
import { startChainWith } from "../support/index.js";
import { clientFor, keyPairs } from "./clients.js";

const { chain, drops, ft, nft, funder } = await startChainWith("drops", "ft", "nft", "funder");
const client = clientFor(drops, funder);
test.after.always(() => chain.stop());

for (const [step, what] of ["links", "FTs", "NFTs", "drop"].entries()) {
  test.serial(`a refund finishes though another has just taken back the ${what}`, async (t) => {
    const dropId = newDropId();
    await Promise.all([ft.mint(funder, 10n ** 30n), nft.mint(funder, dropId)]);
    const before = await ft.balanceOf(funder);
    const drop = { fts: [{ contractId: ft.id, amount: "5 TEST" }], nfts: [{ contractId: nft.id }] };
    await createDrop(client, { dropId, drop, links: keyPairs(1), nftTokenIds: { [nft.id]: [dropId] } });

    const others = [
      ["delete_keys", { keep_empty_drop: true }],
      ["withdraw_ft_balance", { ft_contract_id: ft }],
      ["withdraw_nft_tokens", { nft_contract_id: nft }],
      ["delete_keys", { keep_empty_drop: false }],
    ];
    let signed = 0;
    async function overtake() {
      if (signed++ === step) await funder.call(drops, others[step][0], { drop_id: dropId, ...others[step][1] });
    }
    await refundDrop(client, { dropId, journal: { get: () => undefined, set: overtake } });
    t.deepEqual([await ft.balanceOf(funder), await nft.ownerOf(dropId)], [before, funder.id]);
    await t.throwsAsync(drops.view("get_drop_information", { drop_id: dropId }), { code: "UnknownDrop" });
  });
}
