name: Disclosures 2026
date: 2026-12-31
economics:
  EUR:
    curve: ../year-end/closing/curve.csv
    inflation: 0.022
sensitivities:
  inflation_up: {label: Expense inflation up 100 bp, inflation: 0.01}
segments:
  protection:
    currency: EUR
    net_worth: 4738518.30
    risk_discount_rate: {risk_free: 0.024, beta: 1.1, equity_premium: 0.045}
    minimum_capital_ratio: 0.625
    assets: {equity: 1656000, property: 828000, bonds: {file: bonds.csv, where: {segment: protection}}}
    solvency2:
      own_funds: 14021000
      scr: 1645000
      target_ratio: 1.5
      risk_margin: 762000
      best_estimate: {Contract boundaries: 1031000}
    ifrs:
      net_assets: 6159518.30
      adjustments: {Deferred acquisition costs: -1895000, Deferred tax on them: 474000}
    tax_rate: 0.24
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0
    expected_excess_return: 0.004
    policies: ../year-end/closing/protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../year-end/tables/assured.csv, factor: 0.9}
        lapse: [0.11, 0.085, 0.065, 0.055]
        commission: [0.9, 0.025]
        expenses: {acquisition: 230, maintenance: 45, premium: 0.02}
        reserve: {table: ../year-end/tables/assured.csv, factor: 1.15, interest: 0.0155}
        required_capital: {reserve: 0.04, sum_at_risk: 0.003, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.0016, premium: 0.25}
  savings:
    currency: EUR
    net_worth: 3839773.79
    risk_discount_rate: {risk_free: 0.024, beta: 1.1, equity_premium: 0.045}
    minimum_capital_ratio: 0.625
    assets: {equity: 5502000, property: 2751000, bonds: {file: bonds.csv, where: {segment: savings}}}
    solvency2:
      own_funds: 7584000
      scr: 1776000
      target_ratio: 1.5
      risk_margin: 710000
      best_estimate: {Contract boundaries: 416000}
    ifrs:
      net_assets: 4991773.79
      adjustments: {Deferred acquisition costs: -1536000, Deferred tax on them: 384000}
    tax_rate: 0.24
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0.002
    expected_excess_return: 0.005
    policies: ../year-end/closing/savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../year-end/tables/assured.csv, factor: 1}
        lapse: [0.06, 0.045, 0.038]
        commission: [0.35, 0.02]
        expenses: {acquisition: 310, maintenance: 63, premium: 0.015}
        surrender_value: 0.93
        reserve: {table: ../year-end/tables/assured.csv, factor: 1.1, interest: 0.015}
        required_capital: {reserve: 0.042, sum_at_risk: 0.003}
        non_hedgeable_capital: {reserve: 0.012, sum_at_risk: 0.001}
      ANNUITY:
        type: annuity
        mortality: {table: ../year-end/tables/annuitant.csv, factor: 0.98}
        expenses: {acquisition: 520, maintenance: 37}
        reserve: {table: ../year-end/tables/annuitant.csv, factor: 0.89, interest: 0.0225}
        required_capital: {reserve: 0.055}
        non_hedgeable_capital: {reserve: 0.035}
