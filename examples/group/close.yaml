# A simulated group's year. Two segments are valued from policies, one from its own model's results, and one is
# reported as a finished table. The holding company is outside the embedded value.
name: Group-2026
currency: EUR
opening: opening/run.yaml
closing: closing/run.yaml
exits: exits.csv
ledger: ledger.csv

# Euros for one unit of each other currency.
fx:
  USD: {opening: 0.9625, average: 0.9218, closing: 0.8811}
  GBP: {opening: 1.206, average: 1.1734, closing: 1.1492}

segments:
  protection:
    capital_flows:
      - {label: Dividend, date: 2026-11-30, amount: -57000}
    commentary:
      mortality_experience: "Deaths in the year: 0, with claims of 0."
      persistency_experience: "Lapses in the year: 32."
      mortality_basis: "Term mortality is lowered from 92% to 90% of the table."
      lapse_basis: "Lapse rates are raised in every policy year."
      expense_basis: "Maintenance expenses are rebased on this year's costs."
      reserve_basis: "The valuation interest rate is raised to 1.55%."
      investment_return: "The assets earned 2.9%, net of expenses."
      interest_rates: "Spot rates rose by 15 to 25 basis points."
      tax_rate: "The tax rate falls from 25% to 24% from next year."
      new_business: "Policies sold: 42."
      booked_reserve: "A provision for claims not yet reported, which the model does not hold."
  savings:
    # Policies bought or sold as a block are an adjustment, not new business or experience.
    blocks:
      - id: annuity_purchase
        label: Purchase of an annuity book
        event: acquired
        policies: {file: closing/savings.csv, where: {channel: Purchased}}
        assets: 857000
    capital_flows:
      - {label: Capital injection, date: 2026-01-15, amount: 19000, timing: opening}
      - {label: Dividend, date: 2026-11-30, amount: -64000}
    commentary:
      mortality_experience: "Deaths in the year: 3, with claims of 17,000."
      persistency_experience: "Lapses in the year: 9."
      mortality_basis: "Annuitant mortality is lowered from 100% to 98% of the table."
      lapse_basis: "The long-term lapse rate is raised from 3.5% to 3.8%."
      expense_basis: "Maintenance expenses are rebased on this year's costs."
      reserve_basis: "Annuity reserves allow for longer lives."
      investment_return: "The assets earned 2.65%, net of expenses."
      interest_rates: "Spot rates rose by 15 to 25 basis points."
      tax_rate: "The tax rate falls from 25% to 24% from next year."
      new_business: "Policies sold: 18."
      booked_reserve: "A provision for claims not yet reported, which the model does not hold."
  us_life:
    capital_flows:
      - {label: Dividend, date: 2026-09-30, amount: -150000}
    # The model's own runs at the closing date, in order, each with all the changes before it.
    bridge:
      - id: lapses
        line: experience
        label: Lapse experience
        net_worth_change: 6400
        projection: &model
          file: us/model-output.csv
          where: {RUN: LAPSES}
          columns: {month: YEAR, profit: PROFIT_AFTER_TAX, reserve: STAT_RES, required_capital: TARGET_CAP, non_hedgeable_capital: NH_CAP}
          scale: {month: 12}
      - id: mortality
        line: assumption_changes
        label: Mortality assumptions
        projection: {<<: *model, where: {RUN: MORTALITY}}
      - id: markets
        line: economic
        label: Interest rates, spreads and investment return
        adopt: [interest_rates]
        net_worth_change: 21700
        projection: {<<: *model, where: {RUN: MARKETS}}
      - id: sales
        line: new_business
        label: New business
        net_worth_change: -48300
        projection: {<<: *model, where: {RUN: SALES}}
  uk_life:
    currency: GBP
    reported: uk/movement.csv
    unit: 1000
    # The table is rounded to thousands, so its rows and columns can be a little out.
    tolerance: 2000
    lines:
      opening: MCEV at 1 January
      expected_reference: Unwind
      expected_excess: Expected excess return
      transfers: Transfers to net worth
      experience: [Persistency, Expenses]
      economic: Investment variances
      closing_adjustments: Dividend to the group
      closing: MCEV at 31 December

# Business outside MCEV, at IFRS net assets. With it the workbook has the Group MCEV.
non_covered:
  Holding company:
    opening: -850000
    operating_earnings: -96000
    other_movements: -14000
    # Dividends from the life companies, less the injection into savings and the group's own dividend.
    opening_adjustments: -19000
    closing_adjustments: 141000
    closing: -838000
  Asset management:
    currency: GBP
    opening: 420000
    operating_earnings: 73000
    non_operating_earnings: -6000
    closing: 487000
