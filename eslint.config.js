import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import tseslint from "typescript-eslint";

const SITE_WRITERS = ["src/web/site.ts", "src/web/dashboard/site"];

/**
 * What each folder may import, besides itself and packages. An import of types counts like any other. A file must obey
 * the row of every folder that it is in. docs/architecture.md gives the reasons.
 */
const MAY_IMPORT = {
  "src/contracts/shared": [],
  "src/contracts/linkdrop": ["src/contracts/shared"],
  "src/contracts/poap": ["src/contracts/shared"],
  "src/contracts/trial": ["src/contracts/shared"],

  "src/client": ["src/contracts/linkdrop/wire", "src/contracts/poap/wire.ts", "src/contracts/trial/wire.ts"],
  "src/campaign": ["src/client"],
  "src/web": ["src/client", "src/campaign"],
  "src/playground": ["src/client", "src/campaign", ...SITE_WRITERS, "src/package-files.ts", "tools/localnet"],
  "src/cli": ["src/client", "src/campaign", ...SITE_WRITERS, "src/package-files.ts", "src/playground"],
  tools: [],
};

/** The linkdrop contract's layers, lowest first. A part may import lower layers, but no other part of its own. */
const LINKDROP_LAYERS = [
  ["wire"],
  ["errors.ts", "events.ts", "amounts.ts"],
  ["gas.ts"],
  ["callbacks.ts", "state"],
  ["ledger"],
  ["assets"],
  ["lifecycle"],
  ["parse"],
  ["rules"],
  ["plans"],
  ["funding", "claims", "refunds", "transfers", "views", "owner.ts", "sales.ts", "registrar.ts"],
].map((layer) => layer.map((part) => `src/contracts/linkdrop/${part}`));

LINKDROP_LAYERS.forEach((layer, index) => {
  for (const part of layer) MAY_IMPORT[part] = ["src/contracts/shared", ...LINKDROP_LAYERS.slice(0, index).flat()];
});

const zones = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  target: folder,
  from: ".",
  except: [folder, ...allowed, "node_modules", "package.json"],
  message: `${folder} may import ${allowed.join(", ") || "nothing else of this project"}.`,
}));

const EXTENSIONS = [".ts", ".tsx", ".js"];
const noCircles = (options) => ({ "import-x/no-cycle": ["error", { ignoreExternal: true, ...options }] });

export default tseslint.config(
  { ignores: ["build/", "dist/", ".cache/"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": EXTENSIONS,
      "import-x/resolver-next": [createNodeResolver({ extensions: [...EXTENSIONS, ".json"] })],
    },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_$", ignoreRestSiblings: true },
      ],
      "@typescript-eslint/no-extraneous-class": ["error", { allowWithDecorator: true }],
      "import-x/no-restricted-paths": ["error", { basePath: import.meta.dirname, zones }],
      ...noCircles(),
    },
  },
  // A circle of types does no harm at run time, but it leaves a reader with no file to start from.
  { files: ["src/**"], rules: noCircles({ includeTypes: true }) },
  {
    // These two functions write the stored amounts.
    files: ["src/contracts/linkdrop/**"],
    ignores: ["src/contracts/linkdrop/ledger/ledger.ts"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "/(totals|accounts)$",
              importNames: ["changeTotals", "addToAccount"],
              message: "Only ledger/ledger.ts changes what the contract owes. Use its `move`.",
            },
          ],
        },
      ],
    },
  },
  {
    // These run in browsers. The exceptions write the pages out.
    files: ["src/{client,campaign,web}/**"],
    ignores: ["src/web/site.ts", "src/web/dashboard/site/**"],
    rules: {
      "import-x/no-nodejs-modules": "error",
      "no-restricted-globals": ["error", "Buffer", "process", "setImmediate"],
    },
  },
);
