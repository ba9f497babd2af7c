# yaml-language-server: $schema=../../schemas/close.schema.json
# A simulated insurer's year. Close it with: mcev run close.yaml
# A close is one period. Paths are from this file's folder.
name: FY2026
currency: EUR

# Each is a run.yaml, or the name of a stored run: next year's opening can be just YE2026.
opening: opening/run.yaml
closing: closing/run.yaml

# Columns: segment, policy_id, date, cause (death, lapse or maturity). Add count for part of a model point.
exits: exits.csv

# Columns: segment, item, business (existing or new), amount. Each is positive in its usual direction:
#   premiums, commission, expenses, death_claims, surrenders, maturities, annuities,
#   investment_income, other_operating, other_non_operating, tax, investment_tax, reserve_change
ledger: ledger.csv

# The close fails if the ledger misses a segment's closing net worth by more than this.
tolerance: 1

# The basis on which new business is valued: closing or opening.
new_business: closing

# Shares of a segment's opening MCEV above which a step needs commentary: for changes in data, and for variances.
review: {data: 0.01, variance: 0.1}

# To report a step on another line:
# classify: {reserve_basis: other_non_operating}

segments:
  protection:
    # Into the segment is positive. A flow is a closing adjustment unless it has timing: opening.
    capital_flows:
      - {label: Dividend, date: 2026-11-30, amount: -490000}
    # By step id, as on the workbook's Steps sheet. A step beyond its review limit must have some.
    # Write {text: ..., amount: ...} with the step's MCEV, and the commentary lapses if the step moves.
    commentary:
      mortality_experience: "Deaths in the year: 8, with claims of 1,395,000."
      persistency_experience: "Lapses in the year: 224."
      policy_changes: "Benefits reduced at the policyholder's request: 1."
      mortality_basis: "Term mortality is lowered from 92% to 90% of the table."
      lapse_basis: "Lapse rates are raised in every policy year."
      expense_basis: "Maintenance expenses are rebased on this year's costs."
      reserve_basis: "The valuation interest rate is raised to 1.55%."
      investment_return: "The assets earned 2.9%, net of expenses."
      interest_rates: "Spot rates rose by 15 to 25 basis points."
      tax_rate: "The tax rate falls from 25% to 24% from next year."
      new_business: "Policies sold: 350."
      booked_reserve: "A provision for claims not yet reported, which the model does not hold."
  savings:
    capital_flows:
      - {label: Capital injection, date: 2026-01-15, amount: 150000, timing: opening}
      - {label: Dividend, date: 2026-11-30, amount: -510000}
    commentary:
      mortality_experience: "Deaths in the year: 14, with claims of 41,000."
      persistency_experience: "Lapses in the year: 33."
      mortality_basis: "Annuitant mortality is lowered from 100% to 98% of the table."
      lapse_basis: "The long-term lapse rate is raised from 3.5% to 3.8%."
      expense_basis: "Maintenance expenses are rebased on this year's costs."
      reserve_basis: "Annuity reserves allow for longer lives."
      investment_return: "The assets earned 2.65%, net of expenses."
      interest_rates: "Spot rates rose by 15 to 25 basis points."
      tax_rate: "The tax rate falls from 25% to 24% from next year."
      new_business: "Policies sold: 150."
      booked_reserve: "A provision for claims not yet reported, which the model does not hold."
