# yaml-language-server: $schema=../../../schemas/run.schema.json
# A run is one valuation date. Paths are from this file's folder. Rates are decimals: 0.02 is 2%.
name: YE2026
# A month end.
date: 2026-12-31
economics:
  EUR:
    # Annual effective spot rates by term in years, or one number for a flat curve.
    curve: curve.csv
    # Of maintenance expenses.
    inflation: 0.022
segments:
  protection:
    currency: EUR
    # The market value of assets, less reserves and other liabilities.
    net_worth: 4738518.30
    tax_rate: 0.24
    investment_expense: 0.001
    cost_of_capital: 0.04
    # Added to every spot rate.
    liquidity_premium: 0
    # What the assets are expected to earn above the reference rate.
    expected_excess_return: 0.004
    # A row for each policy, or for each model point with a count column. A blank term is whole of life.
    policies: protection.csv
    # By the names in the policy file's product column.
    products:
      TERM:
        # term, endowment or annuity.
        type: term
        # The table has age and q, and may have sex and duration. Or give {M: file, F: file}.
        mortality: {table: ../tables/assured.csv, factor: 0.9}
        # Lists go by policy year, and the last entry serves all later years.
        lapse: [0.11, 0.085, 0.065, 0.055]
        commission: [0.9, 0.025]
        # Per policy at issue, per policy a year, and as a share of premiums.
        expenses: {acquisition: 230, maintenance: 45, premium: 0.02}
        # The basis of a net premium reserve. Leave it out for no reserve.
        reserve: {table: ../tables/assured.csv, factor: 1.15, interest: 0.0155}
        # Factors on the reserve, the sum at risk and the annual premium.
        required_capital: {reserve: 0.04, sum_at_risk: 0.003, premium: 0.03}
        # The same, for the capital on which cost_of_capital is charged.
        non_hedgeable_capital: {sum_at_risk: 0.0016, premium: 0.25}
  savings:
    currency: EUR
    net_worth: 3839773.79
    tax_rate: 0.24
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0.002
    expected_excess_return: 0.005
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../tables/assured.csv, factor: 1}
        lapse: [0.06, 0.045, 0.038]
        commission: [0.35, 0.02]
        expenses: {acquisition: 310, maintenance: 63, premium: 0.015}
        # The share of the reserve that is paid on a lapse.
        surrender_value: 0.93
        reserve: {table: ../tables/assured.csv, factor: 1.1, interest: 0.015}
        required_capital: {reserve: 0.042, sum_at_risk: 0.003}
        non_hedgeable_capital: {reserve: 0.012, sum_at_risk: 0.001}
      ANNUITY:
        type: annuity
        mortality: {table: ../tables/annuitant.csv, factor: 0.98}
        expenses: {acquisition: 520, maintenance: 37}
        reserve: {table: ../tables/annuitant.csv, factor: 0.89, interest: 0.0225}
        required_capital: {reserve: 0.055}
        non_hedgeable_capital: {reserve: 0.035}
