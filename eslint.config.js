import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Imports run one way; docs/architecture.md gives the reasons. */
const mayNotImport = (files, folders) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      { patterns: [{ regex: `^(\\.\\./)+(${folders.join("|")})`, message: "This import runs the wrong way." }] },
    ],
  },
});

export default tseslint.config(
  { ignores: ["build/", "dist/", ".cache/"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", varsIgnorePattern: "^_$", ignoreRestSiblings: true },
      ],
      "@typescript-eslint/no-extraneous-class": ["error", { allowWithDecorator: true }],
    },
  },
  mayNotImport(["src/contracts/shared/**"], ["linkdrop/", "poap/", "trial/", "client/", "cli/", "web/", "tools/"]),
  mayNotImport(["src/contracts/{linkdrop,poap,trial}/**"], ["client/", "cli/", "web/", "tools/"]),
  mayNotImport(["src/client/**"], ["contracts/(?!\\w+/wire)", "cli/", "web/", "tools/"]),
  mayNotImport(["src/{cli,web}/**"], ["contracts/"]),
  mayNotImport(["tools/**"], ["src/"]),
);
