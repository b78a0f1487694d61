import type { ContractSourceMetadata } from "../shared/wire";

export const SOURCE_METADATA: ContractSourceMetadata = {
  version: "0.1.0",
  link: null,
  standards: [
    { standard: "nep171", version: "1.0.0" },
    // This is the version that the default metadata names in its `spec`.
    { standard: "nep177", version: "1.0.0" },
    { standard: "nep178", version: "1.0.0" },
    { standard: "nep181", version: "1.0.0" },
    { standard: "nep199", version: "2.0.0" },
    { standard: "nep297", version: "1.0.0" },
    { standard: "nep330", version: "1.2.0" },
  ],
  build_info: null,
};
