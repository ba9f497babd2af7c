name: half-year 2026-06-30
date: 2026-06-30
economics:
  EUR: {curve: curve.csv, inflation: 0.02298}
segments:
  protection:
    currency: EUR
    net_worth: -231267.81
    tax_rate: 0.23
    investment_expense: 0.00104
    cost_of_capital: 0.045
    liquidity_premium: 0.0
    expected_excess_return: 0.005
    policies: protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.85669}
        lapse: [0.08558, 0.0872, 0.0675, 0.04618, 0.04547]
        expenses: {acquisition: 250, maintenance: 41.41, premium: 0.02}
        commission: [0.8, 0.02886]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01547}
        required_capital: {reserve: 0.0368, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00159, premium: 0.25788}
      TERM2:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.85669}
        lapse: [0.12, 0.05]
        expenses: {acquisition: 250, maintenance: 41.41, premium: 0.02}
        commission: [0.6, 0.05]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01547}
        required_capital: {reserve: 0.0368, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00159, premium: 0.25788}
  savings:
    currency: EUR
    net_worth: 1051364.41
    tax_rate: 0.23
    investment_expense: 0.00104
    cost_of_capital: 0.045
    liquidity_premium: 0.0027
    expected_excess_return: 0.012
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../../tables/assured.csv, factor: 0.96572}
        lapse: [0.06745, 0.04466, 0.03306]
        surrender_value: 0.92
        expenses: {acquisition: 300, maintenance: 58.48, premium: 0.015}
        commission: [0.35, 0.01861]
        reserve: {table: ../../tables/assured.csv, factor: 1.1, interest: 0.01219}
        required_capital: {reserve: 0.04797, sum_at_risk: 0.002}
        non_hedgeable_capital: {reserve: 0.01243, sum_at_risk: 0.00096}
      ANNUITY:
        type: annuity
        mortality: {table: ../../tables/annuitant.csv, factor: 1.0213}
        expenses: {acquisition: 400, maintenance: 32.47}
        reserve: {table: ../../tables/annuitant.csv, factor: 0.88, interest: 0.01829}
        required_capital: {reserve: 0.05833}
        non_hedgeable_capital: {reserve: 0.04118}
