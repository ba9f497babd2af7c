name: group 2026-12-31
date: 2026-12-31
economics:
  EUR: {curve: curve.csv, inflation: 0.02357}
  USD: {curve: usd.csv}
segments:
  protection:
    currency: EUR
    net_worth: 11729879.49
    tax_rate: 0.23
    investment_expense: 0.00093
    cost_of_capital: 0.045
    liquidity_premium: 0.0
    expected_excess_return: 0.005
    policies: protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.93531}
        lapse: [0.10827, 0.07503, 0.06361, 0.05353, 0.04206]
        expenses: {acquisition: 250, maintenance: 48.42, premium: 0.02}
        commission: [0.8, 0.032]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01536}
        required_capital: {reserve: 0.04128, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00157, premium: 0.23147}
      TERM2:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.93531}
        lapse: [0.12, 0.05]
        expenses: {acquisition: 250, maintenance: 48.42, premium: 0.02}
        commission: [0.6, 0.05]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01536}
        required_capital: {reserve: 0.04128, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00157, premium: 0.23147}
  savings:
    currency: EUR
    net_worth: 40837316.68
    tax_rate: 0.23
    investment_expense: 0.00093
    cost_of_capital: 0.045
    liquidity_premium: 0.00263
    expected_excess_return: 0.012
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../../tables/assured.csv, factor: 1.03244}
        lapse: [0.05648, 0.03688, 0.03422]
        surrender_value: 0.92
        expenses: {acquisition: 300, maintenance: 63.49, premium: 0.015}
        commission: [0.35, 0.0212]
        reserve: {table: ../../tables/assured.csv, factor: 1.1, interest: 0.01215}
        required_capital: {reserve: 0.04363, sum_at_risk: 0.002}
        non_hedgeable_capital: {reserve: 0.01134, sum_at_risk: 0.00096}
      ANNUITY:
        type: annuity
        mortality: {table: ../../tables/annuitant.csv, factor: 0.98095}
        expenses: {acquisition: 400, maintenance: 33.06}
        reserve: {table: ../../tables/annuitant.csv, factor: 0.88, interest: 0.01648}
        required_capital: {reserve: 0.05621}
        non_hedgeable_capital: {reserve: 0.04111}
  us_par: {currency: USD, net_worth: 75718814.8, tax_rate: 0.21, investment_expense: 0.0012, cost_of_capital: 0.045,
    expected_excess_return: 0.01, shareholder_share: 0.2, projection: us_par.csv}
  bought_book: {currency: USD, net_worth: 8000000.0, tax_rate: 0.21, investment_expense: 0.0012, cost_of_capital: 0.04,
    expected_excess_return: 0.01, shareholder_share: 0.2, projection: bought_book.csv}
