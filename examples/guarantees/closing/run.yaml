# Six products after the case studies in the Society of Actuaries' "Report on Pricing Using Market Consistent Embedded
# Value" (2012). The policies, premiums, mortality and markets are simulated.
name: Guarantees 2026
date: 2026-12-31
economics:
  USD:
    curve: curve.csv
    inflation: 0.03
    scenarios:
      count: 1024
      seed: 1
      swaptions: swaptions.csv
      equity_options: equity-options.csv
      correlation: 0.1
      real_world: {equity_premium: 0.04}
segments:
  term:
    <<: &company {currency: USD, tax_rate: 0.35, investment_expense: 0.001, cost_of_capital: 0.06, risk_discount_rate: 0.08}
    net_worth: 15842225.26
    liquidity_premium: 0.0045
    expected_excess_return: 0.011
    policies: {file: policies.csv, where: {product: TERM}}
    products:
      TERM:
        type: term
        mortality: {table: ../mortality.csv, factor: 0.6}
        premiums: {frequency: 1}
        lapse: [0.07, 0.07, 0.07, 0.06, 0.06, 0.05, 0.05, 0.04, 0.03]
        commission: [1.2, 0.03]
        expenses: {acquisition: 125, acquisition_premium: 0.06, maintenance: 103, premium: 0.05}
        reserve: {table: ../mortality.csv, interest: 0.04}
        required_capital: {reserve: 0.04, sum_at_risk: 0.002, premium: 0.03}
        non_hedgeable_capital: {shocks: {driver: premium}}
  universal life:
    <<: *company
    net_worth: 16270628.08
    liquidity_premium: 0.003
    expected_excess_return: 0.013
    policies: {file: policies.csv, where: {product: UL}}
    products:
      UL:
        type: universal_life
        mortality: {table: ../mortality.csv, factor: 0.55}
        premiums: {frequency: 1}
        charges: {premium: 0.04, policy: [72, 36, 36, 36, 36, 36, 36, 36, 36, 36, 0], benefit: [0.00084, 0.00084, 0.00084, 0.00084, 0.00084, 0.00084, 0.00084, 0.00084, 0.00084, 0.00084, 0]}
        cost_of_insurance: {table: ../mortality.csv, factor: 0.75}
        crediting: {guaranteed: 0.03, term: 10, spread: 0.0175}
        surrender_charges: {benefit: [0.03, 0.028, 0.026, 0.024, 0.022, 0.02, 0.018, 0.016, 0.014, 0.012, 0.01, 0.008, 0.006, 0.004, 0.002, 0]}
        lapse: [0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.04, 0.03]
        dynamic_lapse: {rate_gap: 0.0015}
        commission: [1.15, 0.02]
        expenses: {acquisition: 125, acquisition_premium: 0.06, maintenance: 154.5, premium: 0.03}
        reserve_factors: {cash_value: true}
        required_capital: {reserve: 0.035, sum_at_risk: 0.003, premium: 0.045}
        non_hedgeable_capital: {shocks: {driver: premium}}
  no-lapse universal life:
    <<: *company
    net_worth: 4408196.76
    liquidity_premium: 0.003
    expected_excess_return: 0.014
    policies: {file: policies.csv, where: {product: ULSG}}
    products:
      ULSG:
        type: universal_life
        mortality: {table: ../mortality.csv, factor: 0.6}
        premiums: {frequency: 1}
        charges: {premium: 0.075, policy: 50, benefit: 0.00075}
        cost_of_insurance: {table: ../mortality.csv, factor: 0.6}
        shadow_account: {premium: 0.05, policy: 50, interest: 0.072, cost_of_insurance: {table: ../mortality.csv}}
        crediting: {guaranteed: 0.01, term: 7, spread: 0.02}
        surrender_charges: {benefit: [0.04, 0.0384, 0.0368, 0.0352, 0.0336, 0.032, 0.0304, 0.0288, 0.0264, 0.024, 0.0216, 0.0192, 0.0168, 0.0144, 0.012, 0.0096, 0.0072, 0.0048, 0.0024, 0]}
        lapse: [0.04, 0.04, 0.04, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.03, 0.02, 0.02, 0.02, 0.02, 0.02, 0.01]
        dynamic_lapse: {rate_gap: 0.0025, power: 1.25}
        commission: [1, 0.02]
        expenses: {acquisition: 125, acquisition_premium: 0.01, maintenance: 103, premium: 0.03}
        reserve_factors: {cash_value: true, sum_at_risk: 0.005}
        required_capital: {reserve: 0.0415, premium: 0.06}
        non_hedgeable_capital: {shocks: {driver: premium}}
  variable annuity:
    <<: *company
    net_worth: 12926205.25
    policies: {file: policies.csv, where: {product: VA}}
    products:
      VA:
        type: variable_annuity
        mortality: {table: ../mortality.csv, factor: 0.7}
        equity_share: 0.6
        charges: {account: 0.013, fund: 0.01, fund_rebate: 0.4, policy: 30, policy_below: 50000}
        guarantees:
          death: {}
          withdrawal: {charge: 0.01, roll_up: 0.05, roll_up_years: 10, ratchet: true, ratchet_to_age: 80, from_year: 5, rates: {0: 0.05, 65: 0.06, 75: 0.07}}
        surrender_charges: {premium: [0.07, 0.06, 0.06, 0.05, 0]}
        lapse: [0.015, 0.025, 0.03, 0.03, 0.3, 0.05, 0.08, 0.09]
        dynamic_lapse: {in_the_money: 0.75}
        commission: [0.05]
        trail_commission: 0.005
        expenses: {acquisition: 100, acquisition_premium: 0.01, maintenance: 77.25}
        reserve_factors: {cash_value: true, benefit: 0.01}
        required_capital: {reserve: 0.005}
        non_hedgeable_capital: {shocks: {driver: reserve}}
  deferred annuity:
    <<: *company
    net_worth: 11611776.86
    liquidity_premium: 0.0045
    expected_excess_return: 0.01
    policies: {file: policies.csv, where: {product: FPDA}}
    products:
      FPDA:
        type: deferred_annuity
        mortality: {table: ../mortality.csv, factor: 0.7}
        premiums: {frequency: 1, pattern: [0, 1, 0.6, 0.36, 0.216, 0.13, 0.078, 0.047, 0.028, 0.017, 0]}
        charges: {policy: 65}
        crediting: {guaranteed: 0.03, term: 7, spread: 0.0205, rate: 0.03, adjustment: 0.3}
        surrender_charges: {account: [0.07, 0.07, 0.07, 0.06, 0.05, 0.04, 0.03, 0]}
        withdrawals: 0.025
        lapse: [0.03, 0.03, 0.03, 0.04, 0.05, 0.06, 0.07, 0.22, 0.12]
        dynamic_lapse: {rate_gap: 0.0025}
        commission: 0.05
        expenses: {acquisition: 75, maintenance: 30.9}
        reserve_factors: {cash_value: true}
        required_capital: {reserve: 0.045}
        non_hedgeable_capital: {shocks: {driver: reserve}}
  indexed annuity:
    <<: *company
    net_worth: 18940049.44
    liquidity_premium: 0.003
    expected_excess_return: 0.011
    policies: {file: policies.csv, where: {product: EIA}}
    products:
      EIA:
        type: indexed_annuity
        mortality: {table: ../mortality.csv, factor: 0.63}
        index: {participation: 1, minimum_cap: 0.03}
        minimum_value: {share: 0.875, interest: 0.01}
        crediting: {guaranteed: 0.01, term: 7, spread: 0.0225}
        surrender_charges: {account: [0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0]}
        withdrawals: 0.025
        lapse: [0.02, 0.025, 0.03, 0.04, 0.05, 0.055, 0.07, 0.25, 0.2, 0.15]
        dynamic_lapse: {rate_gap: 0.02, power: 1.5}
        commission: 0.05
        expenses: {acquisition: 50, acquisition_premium: 0.0225, maintenance: 113.3}
        reserve_factors: {cash_value: true}
        required_capital: {reserve: 0.05}
        non_hedgeable_capital: {shocks: {driver: reserve}}
