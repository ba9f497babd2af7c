name: short-extract 2026-12-31
date: 2026-12-31
economics:
  EUR: {curve: curve.csv, inflation: 0.02249}
segments:
  protection:
    currency: EUR
    net_worth: 4686088.33
    tax_rate: 0.23
    investment_expense: 0.00103
    cost_of_capital: 0.045
    liquidity_premium: 0.0
    expected_excess_return: 0.005
    policies: protection.csv
    products:
      TERM:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.86798}
        lapse: [0.09345, 0.08863, 0.05166, 0.05648, 0.0374]
        expenses: {acquisition: 250, maintenance: 46.86, premium: 0.02}
        commission: [0.8, 0.02804]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01533}
        required_capital: {reserve: 0.03865, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00139, premium: 0.23747}
      TERM2:
        type: term
        mortality: {table: ../../tables/assured.csv, factor: 0.86798}
        lapse: [0.12, 0.05]
        expenses: {acquisition: 250, maintenance: 46.86, premium: 0.02}
        commission: [0.6, 0.05]
        reserve: {table: ../../tables/assured.csv, factor: 1.15, interest: 0.01533}
        required_capital: {reserve: 0.03865, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {sum_at_risk: 0.00139, premium: 0.23747}
  savings:
    currency: EUR
    net_worth: 36031994.97
    tax_rate: 0.23
    investment_expense: 0.00103
    cost_of_capital: 0.045
    liquidity_premium: 0.00255
    expected_excess_return: 0.012
    policies: savings.csv
    products:
      ENDOW:
        type: endowment
        mortality: {table: ../../tables/assured.csv, factor: 1.03226}
        lapse: [0.0526, 0.04208, 0.02738]
        surrender_value: 0.92
        expenses: {acquisition: 300, maintenance: 64.31, premium: 0.015}
        commission: [0.35, 0.02083]
        reserve: {table: ../../tables/assured.csv, factor: 1.1, interest: 0.01289}
        required_capital: {reserve: 0.04327, sum_at_risk: 0.002}
        non_hedgeable_capital: {reserve: 0.01108, sum_at_risk: 0.00104}
      ANNUITY:
        type: annuity
        mortality: {table: ../../tables/annuitant.csv, factor: 1.04458}
        expenses: {acquisition: 400, maintenance: 32.71}
        reserve: {table: ../../tables/annuitant.csv, factor: 0.88, interest: 0.0167}
        required_capital: {reserve: 0.06377}
        non_hedgeable_capital: {reserve: 0.04304}
