import { largeSteps } from "../../bases/mcev/checks/review.js";
import { mcevTables } from "../../bases/mcev/statements.js";
import type { Warning } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { versionedName } from "../../core/provenance.js";
import type { Close } from "../../movement/close.js";
import type { Result } from "../../movement/result.js";
import { sign } from "../../store/audit/audit-log.js";
import { latestResult } from "../../store/results/read-result.js";
import { warnOfLaterRuns } from "../close/read.js";
import { lookUpResult, readResult } from "../lookup.js";
import type { Session } from "../session.js";
import { type Verification, verify } from "./verify.js";

export interface SignOffSettings {
  /** The start of the close's hash or its result's, as the report that was reviewed shows it. */
  readonly hash?: string | undefined;
  /** The person who signs, on the embedded database. On a server the signer is the role that logged in. */
  readonly as?: string | undefined;
}

/** A step that is beyond its review limit, and passes only because of its commentary. */
export interface ReviewedStep {
  segment: string;
  step: string;
  label: string;
  currency: string;
  mcev: string;
  commentary: string | null;
  /** The amount that the commentary says it explains. */
  explains: string | null;
}

/** A verification, with the large steps and the warnings that the signer answers for. */
export interface SignedOff extends Verification {
  reviewed: ReviewedStep[];
  warnings: Warning[];
}

function reviewedSteps({ segments, options }: Close, result: Result): ReviewedStep[] {
  const movements = segments.length ? mcevTables(result).segments : [];
  return movements.flatMap(({ name, currency, lines, steps }, index) => {
    const segment = segments[index]!;
    return largeSteps({ segment, lines, steps }, options).map(({ id, label, figures, commentary }) => ({
      segment: name,
      step: id,
      label,
      currency,
      mcev: figures.mcev.toFixed(2),
      commentary: commentary ?? null,
      explains: segment.explainedAmounts?.get(id)?.toFixed(2) ?? null,
    }));
  });
}

const SHORTEST_HASH = 8;

/** Nobody should sign what has changed since it was closed, so the close is verified first. */
export async function signOff(
  session: Session,
  reference: string,
  { hash, as }: SignOffSettings,
): Promise<SignedOff> {
  const db = await session.database();
  const { stored, resultId } = await lookUpResult(db, reference);
  const name = versionedName(stored.origin);
  const hashes = [stored.origin.hash, (await latestResult(db, stored.id))!.hash];
  if (
    hash !== undefined &&
    (hash.length < SHORTEST_HASH || !hashes.some((one) => one.startsWith(hash.toLowerCase())))
  ) {
    const message = `${name} has the hash ${hashes[0]}, and its result ${hashes[1]}. --hash is not the first ${SHORTEST_HASH} or more digits of either, so nothing was signed`;
    throw new InputError([{ message }]);
  }
  await warnOfLaterRuns(session, stored);

  const verification = await verify(session, name);
  if (!verification.verified) return { ...verification, reviewed: [], warnings: [] };
  const { result } = await readResult(db, resultId);
  const { person, at, detail, hash: log_hash } = await sign(db, resultId, as);
  const capacity = detail === "reviewer" ? detail : "preparer";
  return {
    ...verification,
    log_hash,
    signatures: [...verification.signatures, { capacity, person, at }],
    reviewed: reviewedSteps(stored.close, result),
    warnings: [...result.warnings],
  };
}
