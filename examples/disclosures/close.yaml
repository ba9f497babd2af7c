# The year-end example, with the inputs for every disclosure in its two runs.
name: Disclosures FY2026
currency: EUR
opening: opening.yaml
closing: closing.yaml
exits: ../year-end/exits.csv
ledger: ../year-end/ledger.csv
disclosures: all
tolerance: 1
new_business: point_of_sale
review: {data: 0.01, variance: 0.1}
segments:
  protection:
    capital_flows:
      - {label: Dividend, date: 2026-11-30, amount: -490000}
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
      new_business_at_sale: "Policies sold: 350."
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
      new_business_at_sale: "Policies sold: 150."
      booked_reserve: "A provision for claims not yet reported, which the model does not hold."
