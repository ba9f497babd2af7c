name: traditional
date: 2025-12-31
economics:
  EUR: { curve: { file: curve.csv, smith_wilson: { ufr: 0.033, alpha: 0.1 } }, inflation: 0.02 }
segments:
  life:
    currency: EUR
    net_worth: 2000000.50
    tax_rate: 0.25
    liquidity_premium: 0.002
    risk_discount_rate: 0.08
    minimum_capital_ratio: 1
    debt: { share: 0.2, cost: 0.05 }
    policies: traditional.csv
    results_by: [channel, issue_year]
    products:
      TERM:
        type: term
        mortality: { table: select.csv, factor: 0.9, improvement: { rate: 0.015, base_year: 2020 } }
        premiums: { frequency: 1, years: 4, pattern: [1, 0.5] }
        lapse: [0.11, 0.085]
        commission: [0.9, 0.025]
        expenses:
          {
            acquisition: 230,
            acquisition_premium: 0.1,
            acquisition_benefit: 0.001,
            maintenance: 45,
            premium: 0.02,
          }
        reinsurance: { ceded: 0.4, allowance: 0.1 }
        surrender_value: 0.9
        reserve: { table: { M: q.csv, F: select.csv }, factor: 1.15, interest: 0.0155 }
        required_capital: { reserve: 0.04, sum_at_risk: 0.003, premium: 0.03 }
        non_hedgeable_capital: { shocks: { driver: premium, mortality: 0.1 } }
        market_risk_capital: { reserve: 0.01 }
      ENDOW: { type: endowment, mortality: { table: q.csv }, surrender_values: values.csv }
      ANNUITY: { type: annuity, mortality: { table: q.csv }, non_hedgeable_capital: { reserve: 0.012 } }
