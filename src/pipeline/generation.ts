/**
 * Goes up with every registration, pipeline change and container disposal. Whatever a fast path has worked out
 * (what a name means, that nothing is closed) holds while this number stands, so one comparison replaces the checks.
 */
export let generation = 0

export function newGeneration(): void {
  generation++
}
