// Draws damaged files. The same seed gives the same changes on every machine.
import { sha256 } from "../../src/app/audit/pack/manifest.js";
import { Random } from "../../src/app/init/simulate.js";
import { type Change, changed, drawChanges } from "./changes.js";
import type { Input } from "./inputs.js";
import type { Trial } from "./journal.js";

export interface Case {
  readonly input: Input;
  readonly changes: readonly Change[];
  /** The damaged file. */
  readonly content: Buffer;
  readonly hash: string;
}

function drawInput(inputs: readonly Input[], random: Random): Input {
  let rest = random.uniform() * inputs.reduce((total, { weight }) => total + weight, 0);
  return inputs.find(({ weight }) => (rest -= weight) < 0) ?? inputs.at(-1)!;
}

/** Endless. A file that is unchanged, or that its command has been given before, is passed over. */
export function* casesOf(
  inputs: readonly Input[],
  seed: string,
  tried: readonly Trial[],
): Generator<Case, never> {
  const random = new Random(`${seed} after ${tried.length}`);
  const seen = new Set([
    ...inputs.map(({ name, files, target }) => name + sha256(files[target]!)),
    ...tried.map(({ name, hash }) => name + hash),
  ]);
  for (;;) {
    const input = drawInput(inputs, random);
    const changes = drawChanges(random);
    const content = changed(input.files[input.target]!, changes, input.mend);
    const hash = sha256(content);
    if (seen.has(input.name + hash)) continue;
    seen.add(input.name + hash);
    yield { input, changes, content, hash };
  }
}
