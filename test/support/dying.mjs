// Runs a close and sends itself SIGKILL at a chosen moment: node dying.mjs sql|stage|write|rename TEXT
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import process from "node:process";
import { DefaultQueryExecutor } from "kysely";

const [when, text] = process.argv.slice(2);
const dieAt = (moment, subject) =>
  moment === when && subject.includes(text) && process.kill(process.pid, "SIGKILL");

const { executeQuery } = DefaultQueryExecutor.prototype;
DefaultQueryExecutor.prototype.executeQuery = function (query, ...more) {
  dieAt("sql", query.sql);
  return executeQuery.call(this, query, ...more);
};

const { rename, writeFile } = fs;
fs.rename = (from, to) => (dieAt("rename", to), rename(from, to));
fs.writeFile = async (file, content, options) => {
  if (when === "write" && file.includes(text)) await writeFile(file, content.slice(0, 100));
  dieAt("write", file);
  return writeFile(file, content, options);
};
syncBuiltinESMExports();

const { run } = await import("../../dist/src/index.js");
await run("close.yaml", {
  out: "out",
  logger: { debug: ({ stage }) => dieAt("stage", stage), info() {}, warn() {} },
});
