export const EXIT = { done: 0, checkFailed: 1, badInput: 2, other: 3 } as const;
