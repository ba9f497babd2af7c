// The keys of close.yaml that name steps. A segment's steps depend on its kind, and some are the user's own.
import { type Problems, notOneOf, quote } from "../../../input/problems.js";
import type { YamlFile } from "../../../input/yaml/yaml-file.js";
import type { CloseSegment } from "../../../movement/close.js";
import { possibleSteps } from "../segments/bridge.js";
import { COMMON_STEPS } from "../steps/common-steps.js";
import { OWN_STEPS } from "../steps/steps.js";
import type { CloseYaml } from "./close-schema.js";

const idsOf = (steps: readonly { readonly id: string }[]): string[] => steps.map(({ id }) => id);

export function checkStepIds(yaml: YamlFile, given: CloseYaml, problems: Problems): void {
  for (const [name, settings] of Object.entries(given.segments)) {
    for (const key of ["bridge", "blocks"] as const) {
      const taken = [...idsOf(COMMON_STEPS), ...(key === "blocks" ? idsOf(OWN_STEPS) : [])];
      idsOf(settings[key]).forEach((id, index) => {
        if (taken.includes(id))
          problems.add(
            yaml.place("segments", name, key, index, "id"),
            `${quote(id)} is already the id of a step`,
          );
        taken.push(id);
      });
    }
  }

  const movable = idsOf([
    ...OWN_STEPS.filter(({ row: line }) => line !== "transfers"),
    ...Object.values(given.segments).flatMap(({ bridge }) => bridge),
  ]);
  for (const id of Object.keys(given.classify).filter((id) => !movable.includes(id))) {
    problems.add(yaml.place("classify", id), notOneOf(id, "a step that can be moved", movable));
  }
}

export function checkCommentary(yaml: YamlFile, segment: CloseSegment, problems: Problems): void {
  // A reported segment has no rows where its table could not be read, and that has been reported.
  if (segment.kind === "reported" && !segment.rows.length) return;
  const [{ name, commentary }, known] = [segment, idsOf(possibleSteps(segment))];
  for (const id of [...commentary.keys()].filter((id) => !known.includes(id))) {
    problems.add(yaml.place("segments", name, "commentary", id), notOneOf(id, "a step", known));
  }
}
