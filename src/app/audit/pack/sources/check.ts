// Checks a pack's original files against the hashes that were sealed at load, and then has them loaded again.
import { quote } from "../../../../input/problems.js";
import { versionedName } from "../../../../core/provenance.js";
import { lookUp } from "../../../lookup.js";
import type { Session } from "../../../session.js";
import { readClose } from "../../../../store/closes/read-close.js";
import type { Db } from "../../../../store/tables.js";
import type { Findings } from "../../findings.js";
import { SOURCES_FOLDER } from "../manifest.js";
import type { PackFile } from "../pack-file.js";
import { type SourcedInput, describeSources, sourcedInputs } from "./inputs.js";
import { reloadAll } from "./reload.js";
import { type PackSources, uncheckedSources } from "./summary.js";

/** Opening the pack has shown that each file has the hash in the manifest, which is compared here with the sealed one. */
function checkFiles(inputs: readonly SourcedInput[], { manifest }: PackFile, findings: Findings): void {
  const listed = new Map(Object.entries(manifest.files).filter(([path]) => path.startsWith(SOURCES_FOLDER)));
  for (const { of, origin, files } of inputs) {
    for (const { path, sha256, inPack } of files) {
      const fault = listed.has(inPack) ? "is not the file that was loaded" : "is missing";
      const message = `the source ${quote(path)} of the ${of} ${versionedName(origin)} ${fault}`;
      findings.compareHashes(sha256, listed.get(inPack)?.sha256, "pack", message);
    }
  }
  const expected = new Set(inputs.flatMap(({ files }) => files.map(({ inPack }) => inPack)));
  for (const path of [...listed.keys()].filter((one) => !expected.has(one))) {
    const name = path.replace(/^sources\/([0-9a-f]{12})[0-9a-f]{52}\//, "sources/$1…/");
    findings.add("pack", `${quote(name)} is no source of this close`);
  }
}

/** Checking the sources removes the pack's rows from `db`. */
export async function checkSources(
  session: Session,
  db: Db,
  pack: PackFile,
  findings: Findings,
): Promise<PackSources> {
  // Altered rows cannot say which files belong. Figures that another release works out differently are no obstacle.
  const isIntact = (): boolean => findings.all.every(({ cause }) => cause === "product_version");
  let sources = uncheckedSources(true);
  if (!isIntact()) return sources;

  await findings.attempt("pack", "its original files cannot be checked", async () => {
    const stored = await readClose(db, (await lookUp(db, "close", pack.manifest.close)).id);
    const listed = Object.entries(pack.manifest.files);
    const inputs = await sourcedInputs(stored, (source) => {
      const [path] = listed.find(([, { sha256 }]) => sha256 === source.sha256) ?? [];
      return Promise.resolve(path === undefined ? undefined : pack.read(path));
    });
    checkFiles(inputs, pack, findings);
    const reloads = isIntact()
      ? await session.stage("load", () => reloadAll(session, db, pack, inputs, findings))
      : [];
    sources = describeSources(inputs, reloads);
  });
  return sources;
}
