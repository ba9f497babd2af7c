name: just-out 2026-12-31
date: 2026-12-31
economics:
  EUR: {curve: curve.csv, inflation: 0.02255}
segments:
  protection:
    currency: EUR
    net_worth: 1450512.21
    tax_rate: 0.23
    investment_expense: 0.00106
    cost_of_capital: 0.045
    liquidity_premium: 0.0
    expected_excess_return: 0.005
    policies: protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.94082}
        lapse: [0.11397, 0.08388, 0.05604, 0.04529, 0.03439]
        expenses: {acquisition: 250, maintenance: 46.4, premium: 0.02}
        commission: [0.8, 0.03106]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01544}
        required_capital: {reserve: 0.03885, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00157, premium: 0.25807}
      TERM2:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.94082}
        lapse: [0.12, 0.05]
        expenses: {acquisition: 250, maintenance: 46.4, premium: 0.02}
        commission: [0.6, 0.05]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01544}
        required_capital: {reserve: 0.03885, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00157, premium: 0.25807}
  savings:
    currency: EUR
    net_worth: 11356217.96
    tax_rate: 0.23
    investment_expense: 0.00104
    cost_of_capital: 0.045
    liquidity_premium: 0.00328
    expected_excess_return: 0.012
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../../tables/assured.csv, factor: 0.95012}
        lapse: [0.05621, 0.03468, 0.02718]
        surrender_value: 0.92
        expenses: {acquisition: 300, maintenance: 57.02, premium: 0.015}
        commission: [0.35, 0.02058]
        reserve: {table: ../../tables/assured.csv, factor: 1.1, interest: 0.01275}
        required_capital: {reserve: 0.04617, sum_at_risk: 0.002}
        non_hedgeable_capital: {reserve: 0.01132, sum_at_risk: 0.00104}
      ANNUITY:
        type: annuity
        mortality: {table: ../../tables/annuitant.csv, factor: 0.95913}
        expenses: {acquisition: 400, maintenance: 33.78}
        reserve: {table: ../../tables/annuitant.csv, factor: 0.88, interest: 0.01825}
        required_capital: {reserve: 0.05555}
        non_hedgeable_capital: {reserve: 0.04276}
