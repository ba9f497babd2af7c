name: group 2025-12-31
date: 2025-12-31
economics:
  EUR: {curve: curve.csv, inflation: 0.02}
  USD: {curve: usd.csv}
segments:
  protection:
    currency: EUR
    net_worth: 9538368.83
    tax_rate: 0.25
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0.0
    expected_excess_return: 0.005
    policies: protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.9}
        lapse: [0.1, 0.08, 0.06, 0.05, 0.04]
        expenses: {acquisition: 250, maintenance: 45, premium: 0.02}
        commission: [0.8, 0.03]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.015}
        required_capital: {reserve: 0.04, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.0015, premium: 0.25}
  savings:
    currency: EUR
    net_worth: 40073258.36
    tax_rate: 0.25
    investment_expense: 0.001
    cost_of_capital: 0.04
    liquidity_premium: 0.003
    expected_excess_return: 0.012
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../../tables/assured.csv}
        lapse: [0.06, 0.04, 0.03]
        surrender_value: 0.9
        expenses: {acquisition: 300, maintenance: 60, premium: 0.015}
        commission: [0.35, 0.02]
        reserve: {table: ../../tables/assured.csv, factor: 1.1, interest: 0.0125}
        required_capital: {reserve: 0.045, sum_at_risk: 0.002}
        non_hedgeable_capital: {reserve: 0.012, sum_at_risk: 0.001}
      ANNUITY:
        type: annuity
        mortality: {table: ../../tables/annuitant.csv}
        expenses: {acquisition: 400, maintenance: 35}
        reserve: {table: ../../tables/annuitant.csv, factor: 0.88, interest: 0.0175}
        required_capital: {reserve: 0.06}
        non_hedgeable_capital: {reserve: 0.04}
  us_par: {currency: USD, net_worth: 70000000.0, tax_rate: 0.21, investment_expense: 0.0012, cost_of_capital: 0.04,
    expected_excess_return: 0.01, shareholder_share: 0.2, projection: us_par.csv}
  closed_book: {currency: EUR, net_worth: 5000000.0, tax_rate: 0.21, investment_expense: 0.0012, cost_of_capital: 0.04,
    expected_excess_return: 0.01, shareholder_share: 0.2, projection: closed_book.csv}
