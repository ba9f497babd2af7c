import { type ProductDefinition, TRADITIONAL_KEYS } from "../definition.js";

/** An endowment pays the benefit on death, or on survival to the end of the term. */
export const endowment: ProductDefinition = {
  keys: TRADITIONAL_KEYS,
  isAnnuity: false,
  needsPremium: true,
  benefits: { onDeath: 1, monthly: 0, atMaturity: 1 },
};
