# The group's business at the opening date. The UK sends a finished table instead.
name: Group-YE2025
date: 2025-12-31
economics:
  EUR:
    curve: curve.csv
    inflation: 0.02
  USD:
    # Par swap rates, bootstrapped and then extrapolated. Alpha is solved for, since it is not given.
    curve: {file: usd-swaps.csv, quotes: par_swap, smith_wilson: {ufr: 3.3%}}
segments:
  protection:
    currency: EUR
    net_worth: 452097.23
    tax_rate: 0.25
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0
    expected_excess_return: 0.004
    policies: protection.csv
    # Results are shown by product, and by these columns of the policy file.
    results_by: [channel]
    products:
      TERM:
        type: term
        mortality: {table: ../tables/assured.csv, factor: 0.92}
        lapse: [0.1, 0.08, 0.06, 0.05]
        commission: [0.9, 0.025]
        expenses: {acquisition: 220, maintenance: 42, premium: 0.02}
        reserve: {table: ../tables/assured.csv, factor: 1.15, interest: 0.015}
        required_capital: {reserve: 0.04, sum_at_risk: 0.003, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.0015, premium: 0.25}
  savings:
    currency: EUR
    net_worth: 511233.86
    tax_rate: 0.25
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0.002
    expected_excess_return: 0.005
    policies: savings.csv
    results_by: [channel]
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../tables/assured.csv, factor: 1}
        lapse: [0.06, 0.045, 0.035]
        commission: [0.35, 0.02]
        expenses: {acquisition: 300, maintenance: 60, premium: 0.015}
        surrender_value: 0.92
        reserve: {table: ../tables/assured.csv, factor: 1.1, interest: 0.015}
        required_capital: {reserve: 0.04, sum_at_risk: 0.003}
        non_hedgeable_capital: {reserve: 0.012, sum_at_risk: 0.001}
      ANNUITY:
        type: annuity
        mortality: {table: ../tables/annuitant.csv, factor: 1}
        expenses: {acquisition: 500, maintenance: 36}
        reserve: {table: ../tables/annuitant.csv, factor: 0.9, interest: 0.0225}
        required_capital: {reserve: 0.055}
        non_hedgeable_capital: {reserve: 0.035}
  # This segment is valued from the results of the subsidiary's own model.
  us_life:
    currency: USD
    net_worth: 1400000
    tax_rate: 21%
    investment_expense: 12 bp
    cost_of_capital: 4%
    expected_excess_return: 0.8%
    shareholder_share: 20%
    # 50% of the spread above 40 bp, times the ratio, running off between years 30 and 35.
    liquidity_premium: {spread: 110 bp, application_ratio: 50%, grading: {from: 30, to: 35}}
    projection:
      file: ../us/model-output.csv
      where: {RUN: OPENING}
      columns: {month: YEAR, profit: PROFIT_AFTER_TAX, reserve: STAT_RES, required_capital: TARGET_CAP, non_hedgeable_capital: NH_CAP}
      scale: {month: 12}
