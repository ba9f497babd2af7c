// `npm run docs` renews the generated parts of the manual, and the JSON Schemas in schemas/.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { ROOT, read } from "./files.js";
import { generate } from "./generate.js";
import { DESCRIPTIONS_FILE, descriptionFaults, readDescriptions } from "./keys.js";

const faults = descriptionFaults(readDescriptions());
if (faults.length) {
  console.error(faults.map((fault) => `${DESCRIPTIONS_FILE}: ${fault}`).join("\n"));
  process.exit(1);
}
for (const [file, text] of await generate()) {
  if (text === read(file)) continue;
  writeFileSync(path.join(ROOT, file), text);
  console.log(`Renewed ${file}`);
}
