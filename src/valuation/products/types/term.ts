import { type ProductDefinition, TRADITIONAL_KEYS } from "../definition.js";

/** Term assurance pays the benefit on death within the term. With no term it is whole life assurance. */
export const termAssurance: ProductDefinition = {
  keys: TRADITIONAL_KEYS,
  isAnnuity: false,
  needsPremium: true,
  benefits: { onDeath: 1, monthly: 0, atMaturity: 0 },
};
