import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import { direction } from "./scripts/lint/imports.js";

export default defineConfig(
  { ignores: ["dist/", "reports/", ".mcev/"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["src/**", "migrations/**", "bench/**", "scripts/docs/**"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/switch-exhaustiveness-check": "error",
    },
  },
  {
    // A connection made elsewhere would lack mcev's settings, its TLS rules and its care for poolers.
    files: ["src/**", "migrations/**"],
    ignores: ["src/store/connection/server/server.ts"],
    rules: {
      "@typescript-eslint/no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "^pg(-pool)?(/|$)",
              allowTypeImports: true,
              message: "Connect with serverDriver, from store/connection/server/server.ts.",
            },
          ],
        },
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportExpression[source.value=/^pg(-pool)?$/]",
          message: "Connect with serverDriver, from store/connection/server/server.ts.",
        },
        {
          selector: "NewExpression[callee.name='PgBoss']:not(:has(Property[key.name='db']))",
          message: "Give pg-boss a db, or it makes a pool of its own.",
        },
      ],
    },
  },
  {
    files: ["src/**"],
    plugins: { imports: { rules: { direction } } },
    rules: { "imports/direction": "error" },
  },
  {
    // The arithmetic stays pure, so that a close can be re-performed from its stored inputs alone.
    files: ["src/{bases,movement,valuation,core}/**"],
    ignores: ["src/core/version.ts"],
    rules: {
      "no-restricted-imports": ["error", { patterns: ["node:*", "!node:crypto", "pino", "kysely"] }],
      "no-restricted-globals": ["error", "process", "performance", "Date", "console", "fetch"],
    },
  },
);
