import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { copyFile, readdir, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { CLAIM, isLive, newClaim } from "./claim.js";
import { makeFolder } from "./make-folder.js";
import { writeFailure } from "./write-failure.js";

const LONGEST_FOLDER_BYTES = 200;

/** The first letter of a name that Windows keeps for a device, with or without an extension. */
const WINDOWS_DEVICE = /^(?=(?:con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[\d¹²³]) *(?:\.|$))./i;

const escaped = (text: string): string =>
  [...text].map((c) => `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`).join("");

/** A name as one folder on any system. It cannot lead out of its parent. For names that differ only in case, see look-alikes.ts. */
export function folderName(name: string): string {
  const safe = name.replace(/[%<>:"/\\|?*\p{Cc}]|^\.|[. ]$/gu, escaped).replace(WINDOWS_DEVICE, escaped);
  if (Buffer.byteLength(safe) <= LONGEST_FOLDER_BYTES) return safe;
  return `${[...safe].slice(0, 40).join("")}-${createHash("sha256").update(name).digest("hex").slice(0, 16)}`;
}

/** Removes the drafts that a killed process left in a folder. */
async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const claim = /^\.mcev\.(.+)\.\d+\.(?:new|old)$/.exec(name)?.[1] ?? "";
    if (CLAIM.test(claim) && !(await isLive(claim))) await rm(path.join(folder, name), { force: true });
  }
}

/**
 * Writes every file aside before any takes its name, so that nobody finds half a report, or reports that disagree.
 * `option` is the one that chose their place, for the message if they cannot be written.
 */
export async function writeTogether(
  files: readonly (readonly [file: string, content: string | Uint8Array | Iterable<string | Uint8Array>])[],
  option: string = "--out",
): Promise<void> {
  const claim = await newClaim();
  const drafts = files.map(([file, content], index) => {
    const aside = path.join(path.dirname(file), `.mcev.${claim}.${index}`);
    return { file, content, fresh: `${aside}.new`, previous: `${aside}.old` };
  });
  let [current, placed] = [drafts[0]!, 0];
  try {
    for (current of drafts) {
      await makeFolder(path.dirname(current.file));
      await sweep(path.dirname(current.file)).catch(() => {});
      await writeFile(current.fresh, current.content, { flush: true });
      // The last is never put back.
      if (current !== drafts.at(-1) && existsSync(current.file))
        await copyFile(current.file, current.previous);
    }
    for (current of drafts) {
      await rename(current.fresh, current.file);
      placed++;
    }
  } catch (error) {
    await Promise.allSettled(
      drafts
        .slice(0, placed)
        .map(({ file, previous }) => (existsSync(previous) ? rename(previous, file) : rm(file))),
    );
    throw writeFailure(`cannot write ${current.file}`, error, `choose another place with ${option}`);
  } finally {
    await Promise.allSettled(
      drafts.flatMap(({ fresh, previous }) => [fresh, previous]).map((one) => rm(one, { force: true })),
    );
  }
}
