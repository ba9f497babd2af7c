name: year-end 2026-12-31
date: 2026-12-31
economics:
  EUR: {curve: curve.csv, inflation: 0.01778}
segments:
  protection:
    currency: EUR
    net_worth: 660290.17
    tax_rate: 0.23
    investment_expense: 0.00106
    cost_of_capital: 0.045
    liquidity_premium: 0.0
    expected_excess_return: 0.005
    policies: protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.85847}
        lapse: [0.10661, 0.07575, 0.05605, 0.04357, 0.04342]
        expenses: {acquisition: 250, maintenance: 43.16, premium: 0.02}
        commission: [0.8, 0.03185]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01457}
        required_capital: {reserve: 0.03699, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00141, premium: 0.26457}
      TERM2:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.85847}
        lapse: [0.12, 0.05]
        expenses: {acquisition: 250, maintenance: 43.16, premium: 0.02}
        commission: [0.6, 0.05]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01457}
        required_capital: {reserve: 0.03699, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00141, premium: 0.26457}
  savings:
    currency: EUR
    net_worth: 4294640.87
    tax_rate: 0.23
    investment_expense: 0.00093
    cost_of_capital: 0.045
    liquidity_premium: 0.00334
    expected_excess_return: 0.012
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../../tables/assured.csv, factor: 1.03554}
        lapse: [0.06796, 0.04363, 0.02653]
        surrender_value: 0.92
        expenses: {acquisition: 300, maintenance: 57.95, premium: 0.015}
        commission: [0.35, 0.01856]
        reserve: {table: ../../tables/assured.csv, factor: 1.1, interest: 0.0121}
        required_capital: {reserve: 0.04324, sum_at_risk: 0.002}
        non_hedgeable_capital: {reserve: 0.01266, sum_at_risk: 0.00097}
      ANNUITY:
        type: annuity
        mortality: {table: ../../tables/annuitant.csv, factor: 0.95048}
        expenses: {acquisition: 400, maintenance: 33.58}
        reserve: {table: ../../tables/annuitant.csv, factor: 0.88, interest: 0.01684}
        required_capital: {reserve: 0.06356}
        non_hedgeable_capital: {reserve: 0.04307}
