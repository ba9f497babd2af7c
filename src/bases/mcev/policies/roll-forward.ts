// Matches the two runs and the exits, policy by policy.
import { type Exact, ExactSums } from "../../../core/exact.js";
import { Decimal, sum } from "../../../core/money.js";
import { keysOf, recordOf } from "../../../core/records.js";
import { byCodePoint } from "../../../core/text.js";
import {
  COUNT_SLACK,
  type History,
  type PolicyEntry,
  exactly,
} from "../../../valuation/policies/policy-entry.js";
import {
  COUNT_WORDING,
  type CountItem,
  EXCEPTION_WORDING,
  type ExceptionKind,
  type RollForward,
} from "./policy-counts.js";
import { TopPolicies } from "./top-policies.js";

/** A truncated extract makes an exception of every missing policy. All are counted, and this many listed. */
const MOST_LISTED = 5000;

const ITEMS = keysOf(COUNT_WORDING);
const PLACES = recordOf(ITEMS, (item) => ITEMS.indexOf(item));

const shown = (number: Exact | Decimal): string => new Decimal(number).toDecimalPlaces(6).toFixed();
const isSame = (a: Exact, b: Exact): boolean => a === b || new Decimal(a).eq(b);
const sizeOf = (policy: PolicyEntry | undefined): number => (policy ? policy.count * policy.benefit : 0);

function agreesInCount({ opening, closing, deaths, lapses }: History): boolean {
  const { count } = opening!;
  const gap = (closing?.count ?? 0) - (count - deaths - lapses);
  return Math.abs(gap) <= COUNT_SLACK.absolute + COUNT_SLACK.relative * count;
}

function countsShown({ opening, closing, exits }: History): string {
  const { count } = exactly(opening!);
  const left = exits.flatMap((exit) => (exit.cause === "maturity" ? [] : new Decimal(exit.count ?? count)));
  const expected = new Decimal(count).minus(sum(left));
  return `count ${shown(expected)} expected, ${shown(closing ? exactly(closing).count : 0)} found`;
}

export class RollForwardTally {
  readonly #counts = new ExactSums();
  readonly #kinds = recordOf(keysOf(EXCEPTION_WORDING), () => 0);
  readonly #listed = new TopPolicies<{ kind: ExceptionKind; history: History }>(MOST_LISTED, (a, b) =>
    byCodePoint(a.history.id, b.history.id),
  );

  constructor(
    private readonly months: number,
    /** The products whose benefit moves of itself, with roll-ups, ratchets and withdrawals. */
    private readonly rolling: readonly string[],
  ) {}

  add(history: History): void {
    const { opening, closing, block } = history;
    this.#count("opening", 1, opening);
    this.#count("closing", 1, closing);
    if (block !== undefined) {
      this.#count("divested", -1, opening);
      this.#count("acquired", 1, closing);
    } else if (!this.#hasSimplyStayed(history)) {
      this.#countMovement(history);
      const kind = this.#judge(history);
      if (!kind) return;
      this.#kinds[kind]++;
      this.#listed.add({ kind, history }, Math.max(sizeOf(opening), sizeOf(closing)));
    }
  }

  result(): RollForward {
    return {
      counts: recordOf(ITEMS, (item) => this.#counts.decimal(PLACES[item])),
      exceptionCounts: this.#kinds,
      exceptions: this.#listed.all.map(({ kind, history }) => ({
        policyId: history.id,
        kind,
        detail: this.#detail(kind, history),
      })),
    };
  }

  #count(item: CountItem, sign: number, policy: PolicyEntry | undefined): void {
    if (policy) this.#counts.add(PLACES[item], sign, exactly(policy).count);
  }

  #hasEnded({ duration, cohort }: PolicyEntry): boolean {
    return duration + this.months >= cohort.key.termMonths;
  }

  /** Nearly every policy has simply stayed in force, so this test is kept quick. */
  #hasSimplyStayed({ opening: o, closing: c, exits }: History): boolean {
    if (!o || !c || exits.length || o.long || c.long || this.#hasEnded(o)) return false;
    return (
      o.cohort === c.cohort &&
      o.termYears === c.termYears &&
      o.duration + this.months === c.duration &&
      o.count === c.count &&
      o.benefit === c.benefit &&
      o.premium === c.premium
    );
  }

  #countMovement({ opening, closing, exits }: History): void {
    const isCarried = closing !== undefined && closing.duration > this.months;
    const hasEnded = opening && this.#hasEnded(opening);
    const arrival = !isCarried
      ? "new_business"
      : !opening
        ? "appeared"
        : hasEnded
          ? "past_term"
          : "recounted";
    this.#count(arrival, 1, closing);
    if (!opening) return;

    // The item for the part of the policy that its deaths and lapses do not take.
    const rest = hasEnded ? "expiries" : isCarried ? "recounted" : "vanished";
    this.#count(rest, -1, opening);
    for (const { cause, count = exactly(opening).count } of exits) {
      if (cause === "maturity") continue;
      this.#counts.add(PLACES[cause === "death" ? "deaths" : "lapses"], -1, count);
      this.#counts.add(PLACES[rest], 1, count);
    }
  }

  #judge(history: History): ExceptionKind | undefined {
    const { opening, closing, exits } = history;
    if (!opening) return !closing ? "unknown_exit" : closing.duration > this.months ? "appeared" : undefined;
    if (closing && this.#alterations(opening, closing).length) return "altered";
    if (this.#hasEnded(opening)) return undefined;
    if (exits.some(({ cause, count }) => cause === "maturity" && Number(count ?? opening.count) > 0))
      return "early_maturity";
    if (agreesInCount(history)) return undefined;
    return closing ? "recounted" : "vanished";
  }

  /** What changed in a policy, such as "benefit 100000 to 120000". */
  #alterations(o: PolicyEntry, c: PolicyEntry): string[] {
    const change = (name: string, from: string | number, to: string | number): string[] =>
      from === to ? [] : [`${name} ${from} to ${to}`];
    const amount = (name: string, from: Exact, to: Exact): string[] =>
      isSame(from, to) ? [] : change(name, new Decimal(from).toFixed(), new Decimal(to).toFixed());
    const [a, b, expected] = [o.cohort.key, c.cohort.key, o.duration + this.months];
    return [
      ...change("product", a.product, b.product),
      ...change("sex", a.sex, b.sex),
      ...change("issue_age", a.issueAge, b.issueAge),
      ...change("other columns", JSON.stringify(a.columns ?? {}), JSON.stringify(b.columns ?? {})),
      ...change("term_years", o.termYears || "blank", c.termYears || "blank"),
      ...(this.rolling.includes(a.product) ? [] : amount("benefit", exactly(o).benefit, exactly(c).benefit)),
      ...amount("annual_premium", exactly(o).premium, exactly(c).premium),
      ...(expected === c.duration ? [] : [`months run ${expected} expected, ${c.duration} found`]),
    ];
  }

  #detail(kind: ExceptionKind, history: History): string {
    const { opening, closing, exits } = history;
    if (kind === "unknown_exit") return exits.map(({ cause, date }) => `${cause} on ${date}`).join("; ");
    if (kind === "altered") {
      const isRecounted = !this.#hasEnded(opening!) && !agreesInCount(history);
      return [...this.#alterations(opening!, closing!), ...(isRecounted ? [countsShown(history)] : [])].join(
        "; ",
      );
    }
    const policy = (opening ?? closing)!;
    const { count, benefit } = exactly(policy);
    const found = opening
      ? countsShown(history)
      : `count ${shown(count)}, in force for ${policy.duration} months`;
    return `${policy.cohort.key.product}, benefit ${shown(benefit)}: ${found}`;
  }
}
