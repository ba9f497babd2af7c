name: Disclosures 2025
date: 2025-12-31
economics:
  EUR:
    curve: ../year-end/opening/curve.csv
    inflation: 0.02
segments:
  protection:
    currency: EUR
    net_worth: 3950016.13
    risk_discount_rate: {risk_free: 0.027, beta: 1.1, equity_premium: 0.045}
    tax_rate: 0.25
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0
    expected_excess_return: 0.004
    policies: ../year-end/opening/protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../year-end/tables/assured.csv, factor: 0.92}
        lapse: [0.1, 0.08, 0.06, 0.05]
        commission: [0.9, 0.025]
        expenses: {acquisition: 220, maintenance: 42, premium: 0.02}
        reserve: {table: ../year-end/tables/assured.csv, factor: 1.15, interest: 0.015}
        required_capital: {reserve: 0.04, sum_at_risk: 0.003, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.0015, premium: 0.25}
  savings:
    currency: EUR
    net_worth: 4077237.48
    risk_discount_rate: {risk_free: 0.027, beta: 1.1, equity_premium: 0.045}
    tax_rate: 0.25
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0.002
    expected_excess_return: 0.005
    policies: ../year-end/opening/savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../year-end/tables/assured.csv, factor: 1}
        lapse: [0.06, 0.045, 0.035]
        commission: [0.35, 0.02]
        expenses: {acquisition: 300, maintenance: 60, premium: 0.015}
        surrender_value: 0.92
        reserve: {table: ../year-end/tables/assured.csv, factor: 1.1, interest: 0.015}
        required_capital: {reserve: 0.04, sum_at_risk: 0.003}
        non_hedgeable_capital: {reserve: 0.012, sum_at_risk: 0.001}
      ANNUITY:
        type: annuity
        mortality: {table: ../year-end/tables/annuitant.csv, factor: 1}
        expenses: {acquisition: 500, maintenance: 36}
        reserve: {table: ../year-end/tables/annuitant.csv, factor: 0.9, interest: 0.0225}
        required_capital: {reserve: 0.055}
        non_hedgeable_capital: {reserve: 0.035}
