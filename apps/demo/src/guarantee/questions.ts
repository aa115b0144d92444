/** The δ at which ε is quoted. */
export const DELTA = 1e-6;
/** The least δ that is drawn. */
export const LEAST_DELTA = 1e-8;
/** Where the best attack is described. */
export const FALSE_ALARM_RATES = [0.05, 0.001, 1e-6];
