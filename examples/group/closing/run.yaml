# The group's business at the closing date. The UK sends a finished table instead.
name: Group-YE2026
date: 2026-12-31
economics:
  EUR:
    curve: curve.csv
    inflation: 0.022
  USD:
    # Par swap rates, bootstrapped and then extrapolated. Alpha is solved for, since it is not given.
    curve: {file: usd-swaps.csv, quotes: par_swap, smith_wilson: {ufr: 3.3%}}
segments:
  protection:
    currency: EUR
    net_worth: 641538.28
    tax_rate: 0.24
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
        mortality: {table: ../tables/assured.csv, factor: 0.9}
        lapse: [0.11, 0.085, 0.065, 0.055]
        commission: [0.9, 0.025]
        expenses: {acquisition: 230, maintenance: 45, premium: 0.02}
        reserve: {table: ../tables/assured.csv, factor: 1.15, interest: 0.0155}
        required_capital: {reserve: 0.04, sum_at_risk: 0.003, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.0016, premium: 0.25}
  savings:
    currency: EUR
    net_worth: 466520.04
    tax_rate: 0.24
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
        lapse: [0.06, 0.045, 0.038]
        commission: [0.35, 0.02]
        expenses: {acquisition: 310, maintenance: 63, premium: 0.015}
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
  # This segment is valued from the results of the subsidiary's own model.
  us_life:
    currency: USD
    net_worth: 1513801.30
    tax_rate: 21%
    investment_expense: 12 bp
    cost_of_capital: 4%
    expected_excess_return: 0.8%
    shareholder_share: 20%
    # 50% of the spread above 40 bp, times the ratio, running off between years 30 and 35.
    liquidity_premium: {spread: 125 bp, application_ratio: 50%, grading: {from: 30, to: 35}}
    projection:
      file: ../us/model-output.csv
      where: {RUN: SALES}
      columns: {month: YEAR, profit: PROFIT_AFTER_TAX, reserve: STAT_RES, required_capital: TARGET_CAP, non_hedgeable_capital: NH_CAP}
      scale: {month: 12}
