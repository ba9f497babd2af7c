name: model-results
date: 2025-12-31
economics:
  USD:
    curve:
      {
        file: curve.csv,
        quotes: par_swap,
        payments_per_year: 2,
        smith_wilson: { ufr: 0.033, convergence_point: 60 },
      }
    scenarios: { swaptions: swaptions.csv, equity_options: options.csv, tolerance: 0.2 }
  GBP: { curve: dated-curve.csv, scenarios: { paths: paths.csv, yield_term: 5 } }
sensitivities:
  markets: { label: Markets, rates: 0.005, inflation: 0.01, equity: -0.2, property: -0.1, tax_rate: 0.05 }
  volatility: { equity_volatility: 1.1, rate_volatility: 1.2 }
  experience: { maintenance: 1.1, lapse: 1.2, assurance_mortality: 1.3, annuity_mortality: 0.9 }
segments:
  us:
    currency: USD
    net_worth: 1513801.30
    investment_expense: 0.0012
    cost_of_capital: 0.04
    expected_excess_return: 0.008
    shareholder_share: 0.2
    liquidity_premium: { spread: 0.0125, application_ratio: 0.5, grading: { from: 30, to: 35 } }
    risk_discount_rate:
      { risk_free: 0.024, beta: 1.1, equity_premium: 0.045, debt_share: 0.2, cost_of_debt: 0.05 }
    assets: { equity: 165600, property: 82800, bonds: bonds.csv }
    projection: projection.csv
    shocked: { markets: { projection: projection.csv, net_worth_change: -1000.5 }, experience: {} }
    solvency2:
      own_funds: 2400000
      scr: 160000
      target_ratio: 1.5
      risk_margin: 76000
      risk_margin_share: 0.5
      transitional: 100
      assets: { Loans: 500 }
      best_estimate: { Boundaries: 1000 }
    ifrs: { net_assets: 1400000, adjustments: { Goodwill: -100 } }
  uk: { currency: GBP, net_worth: 250000, projection: projection.csv }
