import { type ProductDefinition, TRADITIONAL_KEYS } from "../definition.js";

/** An annuity in payment pays a twelfth of the benefit at the end of each month that the annuitant survives. */
export const annuity: ProductDefinition = {
  keys: TRADITIONAL_KEYS,
  isAnnuity: true,
  needsPremium: false,
  benefits: { onDeath: 0, monthly: 1 / 12, atMaturity: 0 },
};
