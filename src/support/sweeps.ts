/** A small collection is swept at each addition, and a large one only as it doubles, which keeps the work linear. */
export const isTimeToSweep = (size: number): boolean => size <= 16 || Number.isInteger(Math.log2(size))
