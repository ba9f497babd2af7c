# What each key of run.yaml and close.yaml means. `npm run docs` puts these words into the reference pages and into the
# JSON Schemas beside this file. A key's kind of value, choices and default come from its validator.
#
# Each top-level entry is one section of the reference. A `*` stands for a name that the user chooses, or for an item of
# a list.

run:
  name: The name under which mcev stores the run, such as `YE2026`. Give each valuation date its own name.
  date: The valuation date.
  economics: The economic assumptions for each currency, under its three-letter code.
  sensitivities: Your own sensitivities, each under an id that you choose. The prescribed ones need no entry.
  segments: The parts of the business that are valued separately, each under a name that you choose.

run.economics.*:
  curve: The reference yield curve. Give one flat rate, a file's name, or the curve's keys.
  inflation: The yearly rate at which maintenance expenses grow.
  scenarios: The economic scenarios on which guarantees are valued. Without them nothing is simulated, and TVFOG is nil.

run.economics.*.curve:
  rate: One flat rate for every term, in place of a table.
  column: The heading of the column that holds the rates, such as a date, or a country in EIOPA's workbook.
  quotes: What the curve's figures are. Without this key, mcev takes them for annual effective spot rates.
  term_unit: The unit of the terms, if they are bare numbers and their heading does not say.
  payments_per_year: How often the fixed leg of a par swap, or a bond's coupon, is paid. Without this key it is paid once a year.
  smith_wilson: This key extrapolates the curve by the Smith-Wilson method.
  smith_wilson.ufr: The ultimate forward rate, as an annual effective rate.
  smith_wilson.alpha: The speed of convergence. Without this key, mcev solves for it.
  smith_wilson.last_liquid_point: The longest term to use, in years. Rates beyond it are dropped before the fit.
  smith_wilson.convergence_point: The term, in years, at which the solved `alpha` must reach the ultimate rate. Do not give both keys.

run.economics.*.scenarios:
  count: How many scenarios to generate, or 1,000 without this key. A power of two, such as 1,024, uses the random numbers best.
  seed: The seed of the random numbers, or 0 without this key.
  rate_volatility: The volatility σ of the short rate. Without this key it is fitted to `swaptions`, or else it is nil.
  mean_reversion: The speed a at which the short rate reverts. Without this key it is fitted to `swaptions`, or else it is nil.
  second_factor: This key adds a second factor to the model of interest rates. Any parameter that you leave out is fitted to `swaptions`.
  second_factor.volatility: The volatility of the second factor.
  second_factor.mean_reversion: The speed at which the second factor reverts.
  second_factor.correlation: The correlation of the second factor with the first.
  swaptions: Market quotes for at-the-money swaptions, with the columns `expiry`, `tenor` and normal `volatility`.
  equity_volatility: The volatility of equity. Give one figure, or a figure under each term in years.
  equity_options: Market quotes with the columns `term` and implied `volatility`, in place of `equity_volatility`.
  correlation: The correlation of equity with the short rate, or 0 without this key.
  tolerance: The share by which the scenarios may miss the price of a quote before the check `repricing` fails.
  real_world: The risk premiums that turn the scenarios into real-world ones.
  real_world.equity_premium: What equity is expected to earn each year above cash.
  real_world.term_premium: The amount by which the short rate is expected to fall below the forward rate in the long run.
  paths: Scenarios from your own generator, with the columns `scenario`, `month`, `deflator`, `equity` and perhaps `yield`.
  yield_term: The term in years of the yields in `paths`, or 10 without this key.

run.sensitivities.*:
  label: The sensitivity's wording in the reports. Without this key, the reports show its id.
  rates: An amount that is added to the yield curve, such as `50 bp`.
  inflation: An amount that is added to expense inflation.
  tax_rate: An amount that is added to the tax rate.
  equity: The change in the value of equity, such as `-20%`.
  property: The change in the value of property, such as `-20%`.
  equity_volatility: A factor that multiplies the volatility of equity, such as `1.1`.
  rate_volatility: A factor that multiplies the volatility of interest rates.
  maintenance: A factor that multiplies maintenance expenses and the expense on premiums.
  lapse: A factor that multiplies lapse rates.
  assurance_mortality: A factor that multiplies the death rates of assurances.
  annuity_mortality: A factor that multiplies the death rates of annuities.

run.segments.*:
  currency: The currency of all the segment's amounts, such as `EUR`. It needs an entry under `economics`.
  net_worth: The market value of the segment's assets, less its reserves and other liabilities.
  tax_rate: The rate of tax on profits and on investment income.
  investment_expense: The yearly cost of managing the assets, as a share of their value.
  cost_of_capital: The yearly charge on the capital for non-hedgeable risks. It gives the CRNHR.
  liquidity_premium: An addition to every spot rate. Give one rate, or the keys that work it out from a credit spread.
  liquidity_premium.rate: The premium itself. Give either this key or `spread`.
  liquidity_premium.spread: A credit spread. The premium is half of the spread above 40 basis points.
  liquidity_premium.application_ratio: The share of the premium from `spread` that applies. Without this key, all of it applies.
  liquidity_premium.grading: This key runs the premium off between two terms.
  liquidity_premium.grading.from: The term in years up to which the whole premium applies.
  liquidity_premium.grading.to: The term in years from which no premium applies.
  expected_excess_return: What the assets are expected to earn each year above the reference rate.
  shareholder_share: The shareholders' share of that excess return on the assets that back the reserves.
  risk_discount_rate: The discount rate of the traditional embedded value. Give one rate, or the keys that work it out by CAPM.
  risk_discount_rate.risk_free: The risk-free rate.
  risk_discount_rate.beta: The factor on the equity risk premium.
  risk_discount_rate.equity_premium: The equity risk premium.
  risk_discount_rate.debt_share: The weight of debt, if the rate is to be a weighted average cost of capital.
  risk_discount_rate.cost_of_debt: The cost of that debt.
  minimum_capital_ratio: The legal minimum capital, as a share of required capital. The sensitivity `minimum_capital` needs it.
  assets: The segment's assets, without policyholders' own funds. The sensitivities to rates, equity and property need them.
  assets.equity: The market value of equities.
  assets.property: The market value of property.
  assets.bonds: The bonds' cash flows, with the columns `month` and `cashflow`.
  projection: The profits and capital that your own model projects. Give either this key, or `policies` and `products`.
  policies: The policies in force, with a row for each policy or model point.
  products: The terms and assumptions of each product, under the name that it has in the policies' `product` column.
  results_by: Further columns of the policies, or `issue_year`, by which to show results. Both runs must list a column, and it may have up to 200 values.
  debt: The borrowing that funds required capital, for the traditional embedded value. Do not give it beside a `debt_share`.
  debt.share: The share of required capital that is borrowed.
  debt.cost: The yearly cost of the borrowing, after tax.
  shocked: Your own model's run for each sensitivity, under the sensitivity's id. It is for a segment that has a `projection`.
  shocked.*.projection: The shocked projection. Without this key, the base projection is kept.
  shocked.*.net_worth_change: The change in net worth after tax, beyond the change that follows from `assets`.
  solvency2: The segment's Solvency II figures, which mcev reconciles to MCEV.
  solvency2.own_funds: The own funds.
  solvency2.scr: The solvency capital requirement.
  solvency2.target_ratio: The capital that the company aims to hold, as a multiple of the SCR.
  solvency2.risk_margin: The risk margin, before tax.
  solvency2.transitional: The transitional measure that is included in the own funds, before tax.
  solvency2.assets: Adjustments to the assets, each under its label. Give them before tax, and positive where they add value.
  solvency2.best_estimate: Adjustments to the best estimate, each under its label. Give them before tax, and positive where they add value.
  solvency2.risk_margin_share: The cost of capital, as a share of the risk margin. Without this key, mcev works the cost out from the SCR.
  ifrs: The segment's IFRS figures, which mcev reconciles to net worth.
  ifrs.net_assets: The IFRS net assets.
  ifrs.adjustments: The amounts that lead from IFRS net assets to net worth, each under its label.

run.segments.*.products.*:
  type: The kind of product. It must be the same in both runs of a close.
  mortality: The best-estimate death rates.
  mortality.table: &table The mortality table. Name one table, or one for each sex.
  mortality.table.M: &male The table for men.
  mortality.table.F: &female The table for women.
  mortality.factor: &factor A factor that multiplies every rate in the table.
  mortality.improvement: This key lowers the death rates with each calendar year.
  mortality.improvement.rate: The share by which death rates fall each year.
  mortality.improvement.base_year: The calendar year in which the table's own rates apply.
  lapse: The yearly lapse rate, by policy year.
  commission: The commission as a share of premiums, by policy year.
  expenses: The insurer's expenses.
  expenses.acquisition: The amount that is spent on each policy at its sale.
  expenses.acquisition_premium: A further expense at the sale, as a share of the single premium and the first year's premiums.
  expenses.acquisition_benefit: A further expense at the sale, as a share of the benefit.
  expenses.maintenance: The amount that is spent on each policy each year. It grows with `inflation`.
  expenses.premium: An expense as a share of every premium.
  premiums: When the annual premium is paid. Without this key, it is paid monthly for the whole term.
  premiums.frequency: How many instalments are paid each year, in advance.
  premiums.years: The number of policy years for which premiums are paid.
  premiums.pattern: The share of the annual premium that is paid, by policy year.
  surrender_value: The share of the reserve that a traditional product pays on a lapse. Without this key, it pays nothing.
  surrender_values: A traditional product's surrender values for each unit of benefit, in place of `surrender_value`.
  reinsurance: A quota share treaty on a traditional product. Give the ledger net of it.
  reinsurance.ceded: The share of premiums, benefits and the reserve that is ceded.
  reinsurance.allowance: What the reinsurer pays back, as a share of the ceded premiums.
  reserve: The basis of a traditional product's net premium reserve. Without this key, the product has no reserve.
  reserve.table: *table
  reserve.table.M: *male
  reserve.table.F: *female
  reserve.factor: *factor
  reserve.interest: The valuation rate of interest.
  required_capital: The factors that give required capital.
  required_capital.reserve: &reserve The capital that is held for each unit of reserve.
  required_capital.sum_at_risk: &at_risk The capital that is held for each unit of sum at risk.
  required_capital.premium: &premium The capital that is held for each unit of annual premium.
  non_hedgeable_capital: The capital on which `cost_of_capital` is charged. Give either factors or `shocks`.
  non_hedgeable_capital.reserve: *reserve
  non_hedgeable_capital.sum_at_risk: *at_risk
  non_hedgeable_capital.premium: *premium
  non_hedgeable_capital.shocks: This key works the capital out from the losses under shocks to mortality and lapses.
  non_hedgeable_capital.shocks.driver: The quantity with which that capital runs off.
  non_hedgeable_capital.shocks.mortality: The share by which death rates rise.
  non_hedgeable_capital.shocks.longevity: The share by which death rates fall.
  non_hedgeable_capital.shocks.lapse: The share by which lapse rates rise or fall, whichever is worse.
  market_risk_capital: The capital for market risks. Only the risk-adjusted value in the pricing disclosure uses it.
  market_risk_capital.reserve: *reserve
  market_risk_capital.sum_at_risk: *at_risk
  market_risk_capital.premium: *premium
  equity_share: The share of a variable annuity's fund that is in equity. The rest is in cash, and the fund is rebalanced monthly.
  guarantees: A variable annuity's guarantees, as a list of names or each with its terms. With none, the product is unit-linked.
  guarantees.maturity: This key guarantees a least amount at maturity.
  guarantees.maturity.charge: &charge The yearly charge, as a share of the guaranteed amount.
  guarantees.maturity.roll_up: &roll_up The yearly rate at which the guaranteed amount grows.
  guarantees.maturity.roll_up_years: &roll_up_years The number of policy years after which the roll-up stops.
  guarantees.maturity.ratchet: &ratchet Whether the guaranteed amount rises to the account value at each anniversary.
  guarantees.maturity.ratchet_to_age: &ratchet_to_age The last age at which the guaranteed amount ratchets.
  guarantees.death: This key guarantees a least amount on death.
  guarantees.death.charge: *charge
  guarantees.death.roll_up: *roll_up
  guarantees.death.roll_up_years: *roll_up_years
  guarantees.death.ratchet: *ratchet
  guarantees.death.ratchet_to_age: *ratchet_to_age
  guarantees.withdrawal: This key guarantees withdrawals for life. The guaranteed amount stops rolling up when they begin.
  guarantees.withdrawal.charge: *charge
  guarantees.withdrawal.roll_up: *roll_up
  guarantees.withdrawal.roll_up_years: *roll_up_years
  guarantees.withdrawal.ratchet: *ratchet
  guarantees.withdrawal.ratchet_to_age: *ratchet_to_age
  guarantees.withdrawal.from_year: The policy year in which the withdrawals begin.
  guarantees.withdrawal.rates: The share of the guaranteed amount that is paid each year. Give one share, or a share under each age at the first withdrawal.
  charges: What an account product takes from the policyholder's account.
  charges.premium: The share of each premium that is kept back, by policy year.
  charges.policy: A yearly amount for each policy, by policy year.
  charges.policy_below: The policy charge is taken only while the account is below this amount.
  charges.benefit: A yearly share of the benefit, by policy year.
  charges.account: A yearly share of the account.
  charges.fund: The fund manager's fee, as a yearly share of the account.
  charges.fund_rebate: The share of the fund manager's fee that comes back to the insurer.
  cost_of_insurance: The rates that universal life charges on the benefit less the account.
  cost_of_insurance.table: *table
  cost_of_insurance.table.M: *male
  cost_of_insurance.table.F: *female
  cost_of_insurance.factor: *factor
  shadow_account: A secondary guarantee on universal life. The policy stays in force while this notional account is positive.
  shadow_account.premium: The share of each premium that is kept back from the shadow account.
  shadow_account.policy: The yearly amount that is taken from the shadow account.
  shadow_account.interest: The yearly rate that the shadow account earns.
  shadow_account.cost_of_insurance: The rates that are charged to the shadow account for the cover.
  shadow_account.cost_of_insurance.table: *table
  shadow_account.cost_of_insurance.table.M: *male
  shadow_account.cost_of_insurance.table.F: *female
  shadow_account.cost_of_insurance.factor: *factor
  crediting: How universal life, a deferred annuity or an indexed annuity sets its credited rate. That rate follows a competitor rate.
  crediting.guaranteed: The least rate that is ever credited.
  crediting.term: The term in years of the yield on which the competitor rate is based.
  crediting.spread: The amount by which the competitor rate is below that yield.
  crediting.rate: The rate that is credited at the valuation date. It is required if `adjustment` is below 1.
  crediting.adjustment: The share of the gap to the competitor rate that is closed each year.
  index: How an indexed annuity shares in the rise of its index.
  index.participation: The share of each year's rise that is credited, up to the cap.
  index.minimum_cap: The lowest cap that may be set.
  minimum_value: The least that an indexed annuity pays on surrender.
  minimum_value.share: The share of premiums that is guaranteed.
  minimum_value.interest: The yearly rate at which the minimum value grows.
  surrender_charges: What an account product keeps back on a lapse.
  surrender_charges.account: A share of the account, by policy year.
  surrender_charges.premium: A share of the single premium, by policy year.
  surrender_charges.benefit: A share of the benefit, by policy year.
  withdrawals: The share of the account that policyholders withdraw, by policy year. Guarantees fall in proportion.
  dynamic_lapse: This key makes an account product's lapses respond to markets.
  dynamic_lapse.in_the_money: How steeply a variable annuity's lapses fall when its guarantee is worth more than its account.
  dynamic_lapse.rate_gap: The extra yearly lapse rate when the competitor rate is one percentage point above the credited rate.
  dynamic_lapse.power: The power to which that gap is raised.
  trail_commission: A yearly commission, as a share of the account.
  reserve_factors: What an account product's reserve adds to the account. These factors stand in for a statutory reserve.
  reserve_factors.account: The addition for each unit of the account.
  reserve_factors.benefit: The addition for each unit of the guaranteed benefit.
  reserve_factors.sum_at_risk: The addition for each unit of sum at risk.
  reserve_factors.cash_value: Whether the reserve starts from the surrender value instead of the account.

close:
  name: The name under which mcev stores the close, such as `FY2026`.
  currency: The currency of the total, such as `EUR`.
  opening: The run at the start of the period, as a `.yaml` file or a stored run's `NAME` or `NAME@N`. It is required unless every segment is reported.
  closing: The run at the end of the period, given in the same way as `opening`.
  period: The dates of the period, in place of the two runs, if every segment is reported.
  period.from: The opening date.
  period.to: The closing date.
  exits: The policies that died, lapsed or matured in the period.
  ledger: The period's actual cash flows and tax. It is required if a segment is valued from policies.
  tolerance: The largest difference that a check lets pass, in each segment's own currency.
  new_business: The assumptions on which new business is valued. With `point_of_sale`, it is valued at its sale on the opening ones.
  shapley: Whether to show each assumption step's mean effect over every order of those steps, too.
  review: The sizes above which a step needs commentary, as shares of its segment's opening MCEV.
  review.data: The limit for changes in data, which are the steps `policy_changes`, `account_changes` and `booked_reserve`.
  review.variance: The limit for new business and for every other variance or change of assumptions.
  classify: This key moves steps to other lines. Under the id of one of a segment's own steps, give the id of any movement line but `transfers`.
  disclosures: The disclosures to put in the workbook. Give `all` or `none`, or switch each one on or off.
  disclosures.sensitivities: The sensitivities. Without this key, they are worked out where their inputs are given.
  disclosures.new_business: The measures of new business, such as its margin, strain and IRR.
  disclosures.pricing: The market-consistent and real-world values of new business, side by side. They are worked out only on request.
  disclosures.traditional: The traditional embedded value. Without this key, it is worked out where its inputs are given.
  disclosures.earnings: The earnings before tax, the return on MCEV and the distributable earnings.
  disclosures.balance_sheet: The market-consistent balance sheet.
  equity_return: The period's total return on equity, under each currency that has funds or indexed accounts. Without it, mcev infers the return.
  fx: The exchange rates of each other currency, under its code. Each rate is the amount of the close's currency that one unit buys.
  fx.*.opening: The rate at the opening date.
  fx.*.average: The average rate over the period.
  fx.*.closing: The rate at the closing date.
  segments: What happened to each segment in the period, under the segment's name. A segment with nothing to add needs no entry.
  non_covered: The businesses outside MCEV, each under its name. With them, the workbook shows Group MCEV.

close.segments.*:
  commentary: The explanation of each step, under the step's id or a reported row's label. Give the text alone, or the text with the amount that it explains.
  commentary.*.text: The explanation.
  commentary.*.amount: The step's MCEV, with its sign, in the segment's currency. The commentary lapses if the step moves away from it.
  tolerance: The segment's own tolerance, in whole units of its currency.
  currency: The currency of a reported segment. Without this key, it is the close's currency.
  capital_flows: The dividends and capital injections of a segment that mcev values.
  capital_flows.*.label: The flow's wording in the reports.
  capital_flows.*.date: The day of the payment, which must be within the period.
  capital_flows.*.amount: The amount. A payment into the segment is positive, so a dividend is negative.
  capital_flows.*.timing: Whether the flow is an opening adjustment or a closing adjustment.
  acquired: This key declares that the segment was bought, and so is only in the closing run.
  divested: This key declares that the segment was sold, and so is only in the opening run.
  blocks: The blocks of policies that were bought or sold. They are for a segment valued from policies.
  blocks.*.id: The id of the block's step.
  blocks.*.label: The step's wording in the reports.
  blocks.*.event: Whether the block was bought or sold.
  blocks.*.policies: Any table that lists the block in a `policy_id` column. Each policy must be in one run and not in the other.
  blocks.*.assets: The assets that came or went with the block, after the price and tax. Assets that came in are positive.
  bridge: Your own model's runs at the closing date, in order. They are for a segment valued from your model's results.
  bridge.*.id: The id of the run's step.
  bridge.*.line: The line on which the step is reported.
  bridge.*.label: The step's wording in the reports.
  bridge.*.projection: The run's results, with month 0 at the closing date. Without this key, the results of the run before are kept.
  bridge.*.adopt: The assumptions that mcev's own discounting and costs take from the closing run, from this step on.
  bridge.*.net_worth_change: The step's effect on net worth after tax, on top of the profits and interest that the opening run expected.
  reported: The finished analysis of movement that a subsidiary sent. This key makes the segment a reported one.
  unit: What the reported table's figures are multiplied by, such as 1000 for a table in thousands.
  shocked: The change in a reported segment's MCEV, under the id of each sensitivity.
  lines: Under a line's id, the label or labels of the reported rows that belong on it. Rows listed under `ignore` are passed over.

close.non_covered.*:
  opening: The IFRS net assets at the opening date.
  opening_adjustments: Capital flows and other adjustments at the start of the period.
  operating_earnings: The period's operating earnings.
  non_operating_earnings: The period's non-operating earnings.
  other_movements: Any other movements in IFRS net assets.
  closing_adjustments: Dividends and other adjustments at the end of the period.
  closing: The IFRS net assets at the closing date.
  currency: The currency of these amounts. Without this key, it is the close's currency.
  unit: What these amounts are multiplied by, such as 1000 if they are in thousands.
  tolerance: The largest difference between the movements and the closing net assets that passes. Without this key, the close's tolerance applies.

table:
  file: The path of the file, from the folder of the YAML file that names it.
  table: A Postgres table or view, as `NAME` or `SCHEMA.NAME`, in place of a file.
  database_env: The environment variable that holds the URL of that table's database. Without this key, the table is in mcev's own database.
  time_zone: The zone in which a Postgres table's times are read, such as `Europe/Berlin`. Without this key, it is the database's own zone.
  sheet: The sheet of a workbook that holds the table.
  continued_on: The further sheets on which the table goes on.
  range: The cells that hold the table and its header, such as `D:F` or `A5:F100`.
  ignore: The headings, sheets and currency marks that you knowingly leave out. mcev then gives no warning about them.
  columns: Under mcev's name for a column, the heading that the column has in your file.
  fixed: Under mcev's name for a column that your file lacks, the value that every row has.
  codes: Under mcev's name for a column, what each of your codes in it means. Write `""` for a blank.
  where: Under any heading, the value or values of the rows to read. Write `""` for a blank.
  scale: Under mcev's name for a column, what to multiply its figures by, such as 1000, 0.01, -1, 12 or 1/12.
  decimal: The decimal mark of the numbers.
  dates: The order of day, month and year in the dates. For dates that are numbers of days, it says which year they count from.
  swapped_dates: Whether a spreadsheet took the days for months when it opened the file. If it did, mcev swaps them back.
  totals: This key passes over printed totals and counts of rows, which mcev otherwise checks.
  encoding: The code page of a text file that is not in UTF-8, UTF-16 or Windows-1252, such as `windows-1250`.
  formulas: This key trusts the results that are stored in a workbook that was saved without being calculated.
  id_width: How many digits a numeric policy id has, if a spreadsheet dropped its leading zeros.
