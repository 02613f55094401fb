import type { Bag } from '../support/guards.js'

/** Calls `use` with the object behind a proxy: at once, or when a stand-in is built. */
export type WhenBuilt = (use: (target: Bag) => void) => void

/**
 * Every stand-in and intercepted service. This is the half of the process-wide record of who owns an object that says
 * which object is meant: a proxy may pass between unrelated containers, and may not be asked without being built.
 */
export const wrappers = new WeakMap<object, WhenBuilt>()
