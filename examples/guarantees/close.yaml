name: Guarantees FY2026
currency: USD
opening: opening/run.yaml
closing: closing/run.yaml
exits: exits.csv
ledger: ledger.csv
equity_return: {USD: -0.05}
segments:
  universal life:
    commentary:
      crediting: The spread was widened from 150 to 175 bp.
      interest_rates: &rates Long rates ended the year below the opening forward curve.
      new_business: &sales The guarantees sold cost more than their charges at today's rates.
      volatility: Swaption volatilities rose by a twentieth.
  no-lapse universal life:
    commentary: {interest_rates: *rates, new_business: *sales}
  variable annuity:
    commentary:
      fund_performance: Equity fell by 5%, where a rise was expected.
      interest_rates: *rates
      new_business: The withdrawal guarantee costs more than its charge at today's rates.
  deferred annuity:
    commentary: {interest_rates: *rates}
  indexed annuity:
    commentary:
      fund_performance: The index fell, so nothing was credited. The hedge's loss is in investment_return.
      investment_return: The options that hedge the index expired worthless.
