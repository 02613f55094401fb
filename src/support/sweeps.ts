const SMALL = 16

/** Sweeping a large collection only as it doubles keeps the work linear. */
export const hasDoubled = (size: number): boolean => size > SMALL && Number.isInteger(Math.log2(size))

export const isTimeToSweep = (size: number): boolean => size <= SMALL || hasDoubled(size)
