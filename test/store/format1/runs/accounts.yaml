name: accounts
date: 2025-12-31
economics:
  EUR:
    curve: 0.03
    scenarios:
      count: 4
      seed: 3
      rate_volatility: 0.01
      mean_reversion: 0.1
      second_factor: { volatility: 0.004, mean_reversion: 0.5, correlation: -0.5 }
      equity_volatility: { 1: 0.2, 5: 0.22 }
      correlation: 0.2
      real_world: { equity_premium: 0.04, term_premium: 0.01 }
segments:
  life:
    currency: EUR
    net_worth: 2000000
    policies: accounts.csv
    products:
      VA:
        type: variable_annuity
        mortality: { table: q.csv }
        equity_share: 0.7
        charges: { account: 0.013, fund: 0.01, fund_rebate: 0.4, policy: 30, policy_below: 90000 }
        trail_commission: 0.004
        withdrawals: 0.01
        dynamic_lapse: { in_the_money: 0.75 }
        reserve_factors: { account: 0.001, benefit: 0.01, sum_at_risk: 0.02, cash_value: true }
        guarantees:
          maturity: { charge: 0.004, ratchet: true, ratchet_to_age: 80 }
          death: { roll_up: 0.02, roll_up_years: 10 }
          withdrawal: { charge: 0.01, from_year: 4, rates: { 0: 0.04, 60: 0.05 } }
      UL:
        type: universal_life
        mortality: { table: q.csv }
        crediting: { guaranteed: 0.02, term: 7, spread: 0.012, rate: 0.021, adjustment: 0.4 }
        dynamic_lapse: { rate_gap: 0.02, power: 1.5 }
        charges: { premium: 0.05, policy: [70, 30], benefit: 0.001 }
        cost_of_insurance: { table: q.csv, factor: 1.2 }
        surrender_charges: { account: 0.01, premium: 0.02, benefit: [0.03, 0] }
        shadow_account: { premium: 0.05, policy: 50, interest: 0.07, cost_of_insurance: { table: q.csv } }
      FPDA: { type: deferred_annuity, mortality: { table: q.csv } }
      EIA:
        type: indexed_annuity
        mortality: { table: q.csv }
        index: { participation: 0.8, minimum_cap: 0.03 }
        minimum_value: { share: 0.875, interest: 0.01 }
