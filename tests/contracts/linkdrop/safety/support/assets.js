import { REGISTRATION } from "../../core/setup.js";

export { nearAsset, nftAsset, refusalOf, REGISTRATION } from "../../core/setup.js";

export function ftAsset(ft, ft_amount, registration_cost = REGISTRATION) {
  return { ft_contract_id: ft, ft_amount, registration_cost };
}

export function aCall(receiver_id, method_name, more) {
  return { receiver_id, method_name, args: "", attached_deposit: "0", ...more };
}

/** The arguments of a v3-shaped `create_drop` whose uses all give `assets`. */
export function dropOf(drop_id, keys, assets, { uses = 1, config, dropConfig, keyData, tokenGas } = {}) {
  return {
    drop_id,
    key_data: keys.map((public_key) => ({ public_key, ...keyData })),
    asset_data: [{ uses, assets, config }],
    drop_config: dropConfig,
    token_gas: tokenGas,
  };
}
