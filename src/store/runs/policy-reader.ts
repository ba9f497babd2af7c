import { sql } from "kysely";
import { EnvironmentError } from "../../core/errors.js";
import { FLOAT_DIGITS } from "../../core/exact.js";
import { byCodePoint } from "../../core/text.js";
import { type CohortKey, cohortId, cohortNumber } from "../../valuation/policies/book.js";
import { type Balances, COHORT_COLUMNS, type CohortColumns } from "../../valuation/policies/columns.js";
import type { NumberedCohort, PolicyEntry } from "../../valuation/policies/policy-entry.js";
import { LIMITING_AGE, type Sex } from "../../valuation/run/product.js";
import type { Db } from "../tables.js";
import { type Page, type Pages, pagesOf } from "./pages.js";
import type { PolicyRows } from "./policies.js";

/** What is read beyond the figures that every policy has. */
export interface Layout {
  readonly accountProducts: readonly string[];
  readonly dimensions: readonly string[];
}

const needsJsonColumn = ({ accountProducts }: Layout): boolean =>
  accountProducts.length + COHORT_COLUMNS.length > 0;

function cohortColumnsIn(json: string): CohortColumns | undefined {
  if (json === "{}") return undefined;
  const given = Object.entries(JSON.parse(json) as object).filter(([name]) => COHORT_COLUMNS.includes(name));
  return given.length ? Object.fromEntries(given) : undefined;
}

export function policyPages(db: Db, policies: PolicyRows, layout: Layout): Pages {
  const fields = [
    sql`policy_id, product, sex, issue_age, coalesce(term_years, 0), duration_months`,
    sql`count, benefit, annual_premium, single_premium`,
    ...layout.dimensions.map((name) => sql`coalesce(tags ->> ${name}::text, '')`),
    ...(needsJsonColumn(layout) ? [sql`account_value, coalesce(balances, '{}')`] : []),
  ];
  return pagesOf(db, policies, "policy_id", sql.join(fields));
}

/** Gives each cohort one object and one number, whichever run it is met in. */
export class Cohorts {
  readonly #products = new Map<string, Map<number, NumberedCohort>>();
  /** The products last met, by their last letter, since hashing every row's product would be slow. */
  readonly #recent: ({ product: string; known: Map<number, NumberedCohort> } | undefined)[] = [];
  #count = 0;

  constructor(private readonly accountProducts: readonly string[]) {}

  find(key: CohortKey): NumberedCohort {
    const known = this.#of(key.columns ? cohortId(key) : key.product);
    let cohort = known.get(cohortNumber(key));
    if (!cohort) {
      cohort = {
        key: { ...key },
        number: this.#count++,
        hasAccounts: this.accountProducts.includes(key.product),
      };
      known.set(cohortNumber(key), cohort);
    }
    return cohort;
  }

  #of(product: string): Map<number, NumberedCohort> {
    const slot = product.charCodeAt(product.length - 1) % 64;
    const recent = this.#recent[slot];
    if (recent?.product === product) return recent.known;
    const known = this.#products.get(product) ?? new Map<number, NumberedCohort>();
    this.#products.set(product, known);
    this.#recent[slot] = { product, known };
    return known;
  }
}

const [POINT, ZERO, NINE] = [46, 48, 57];
const TENS = Array.from({ length: FLOAT_DIGITS + 1 }, (_, places) => Number(`1e${places}`));
const NO_MEMBERS: readonly string[] = [];

/** Copies a piece of text. V8 keeps a piece of 13 characters or more as a view, so a kept id would keep its page. */
const detached = (piece: string): string => (piece.length < 13 ? piece : ` ${piece}`.slice(1));

/** Reads the characters of a page in place, since cutting each line into fields would take several times as long. */
export class PolicyReader {
  /** The current policy, which is absent between pages and at the end. */
  policy: PolicyEntry | undefined;
  isFinished = false;
  readonly #pages: AsyncIterator<Page>;
  #text = "";
  #at = 0;
  #lastId = "";
  #hasLong = false;

  constructor(
    pages: Pages,
    private readonly layout: Layout,
    private readonly cohorts: Cohorts,
  ) {
    this.#pages = pages[Symbol.asyncIterator]();
  }

  async nextPage(): Promise<void> {
    if (this.policy || this.isFinished) return;
    const page = await this.#pages.next();
    this.isFinished = Boolean(page.done);
    [this.#text, this.#at] = [page.done ? "" : page.value.text, 0];
    this.advance();
  }

  advance(): void {
    this.policy = this.#at < this.#text.length ? this.#read() : undefined;
  }

  #read(): PolicyEntry {
    const id = this.#word();
    if (byCodePoint(this.#lastId, id) >= 0)
      throw new EnvironmentError(`the database sorts ${id} after ${this.#lastId}. Its encoding must be UTF8`);
    this.#lastId = id;
    const product = this.#word();
    const sex = this.#text[this.#at] as Sex;
    this.#at += 2;
    const issueAge = this.#number();
    const termYears = this.#number();
    const duration = this.#number();

    const amountsAt = this.#at;
    this.#hasLong = false;
    const count = this.#number();
    const benefit = this.#number();
    const premium = this.#number();
    const single = this.#number();
    const termMonths = 12 * (termYears || LIMITING_AGE - issueAge);
    const long = this.#hasLong ? this.#amountsFrom(amountsAt) : undefined;
    const more =
      this.layout.dimensions.length || needsJsonColumn(this.layout) ? this.#restOfLine() : NO_MEMBERS;
    const columns = COHORT_COLUMNS.length ? cohortColumnsIn(more.at(-1)!) : undefined;
    const cohort = this.cohorts.find({
      product,
      sex,
      issueAge,
      termMonths,
      paysPremium: premium > 0,
      columns,
    });
    const account = cohort.hasAccounts
      ? { account_value: Number(more.at(-2)), ...(JSON.parse(more.at(-1)!) as Balances) }
      : undefined;
    return { id, cohort, termYears, duration, count, benefit, premium, single, long, members: more, account };
  }

  #word(): string {
    const start = this.#at;
    this.#at = this.#text.indexOf("\t", start) + 1;
    return this.#since(start);
  }

  /** No stored figure has a sign or an exponent. */
  #number(): number {
    const text = this.#text;
    const start = this.#at;
    let at = start;
    let units = 0;
    let point = -1;
    for (; ; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= NINE) units = 10 * units + (code - ZERO);
      else if (code === POINT) point = at;
      else break;
    }
    this.#at = at + 1;
    if (at - start <= FLOAT_DIGITS) return point < 0 ? units : units / TENS[at - point - 1]!;
    this.#hasLong = true;
    return Number(text.substring(start, at));
  }

  #amountsFrom(start: number): PolicyEntry["long"] {
    const [count, benefit, premium, single] = this.#since(start)
      .split("\t")
      .map((text) => (text.length > FLOAT_DIGITS ? text : Number(text)));
    return { count: count!, benefit: benefit!, premium: premium!, single: single! };
  }

  #restOfLine(): string[] {
    const start = this.#at;
    this.#at = this.#text.indexOf("\n", start) + 1;
    return this.#since(start).split("\t");
  }

  #since(start: number): string {
    return detached(this.#text.substring(start, this.#at - 1));
  }
}

export async function forEachPolicy(
  pages: Pages,
  layout: Layout,
  visit: (policy: PolicyEntry) => void,
): Promise<void> {
  const reader = new PolicyReader(pages, layout, new Cohorts(layout.accountProducts));
  for (await reader.nextPage(); !reader.isFinished; await reader.nextPage())
    for (; reader.policy; reader.advance()) visit(reader.policy);
}
