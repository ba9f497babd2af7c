import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist/", "reports/", ".mcev/"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["src/**", "migrations/**", "bench/**"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/switch-exhaustiveness-check": "error",
    },
  },
  {
    // The arithmetic stays pure, so that a close can be re-performed from its stored inputs alone.
    files: ["src/valuation/**", "src/movement/**", "src/periods/**", "src/disclosure/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: ["node:*", "pino", "kysely", "**/input/*", "**/store/*", "**/report/*", "**/cli/*"] },
      ],
    },
  },
);
