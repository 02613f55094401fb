import * as React from 'react'
import type { Claim } from './drafts.js'
import type { Lease } from './lease.js'
import type { Tree } from './tree.js'

/** Something that a component has from its first commit until it unmounts. */
interface Holdable {
  commit(): void
  release(): void
}

const subscribeToNothing = () => (): void => {}

/** The value of the last committed render while it `fits`, or else a new one. `useMemo` makes no such promise. */
export function useKept<Value>(fits: (kept: Value) => boolean, make: () => Value): Value {
  const kept = React.useRef<Value | undefined>(undefined)
  const value = kept.current !== undefined && fits(kept.current) ? kept.current : make()
  React.useInsertionEffect(() => {
    kept.current = value
  }, [value])
  return value
}

/** Commits `held`, and releases it when the component has unmounted or moved on to another. */
export function useHold(held: Holdable): void {
  const hold = React.useMemo(() => {
    let holders = 0
    return () => {
      holders++
      held.commit()
      // The delay lets the children's cleanups run first, and StrictMode run the effect again.
      return (): void => {
        holders--
        void Promise.resolve().then(() => holders === 0 && held.release())
      }
    }
  }, [held])
  React.useEffect(hold, [hold])
  // A hidden <Activity> keeps its state and its insertion effects, and loses the other effects. Versions without it
  // skip the cleanup of an insertion effect when a suspended tree unmounts, so there it must not hold.
  React.useInsertionEffect(() => ('Activity' in React ? hold() : held.commit()), [hold])
}

/** Holds the tree for one `Provider`. */
export function useTree(tree: Tree): void {
  const provider = useKept<Holdable & { tree: Tree }>(
    (kept) => kept.tree === tree,
    () => ({
      tree,
      commit: () => tree.commit(provider),
      release: () => tree.release(provider),
    }),
  )
  useHold(provider)
}

/** A server may imitate `document`, but its global object is not that document's window. */
const isPage = (): boolean => typeof document === 'object' && Object.is(document.defaultView, globalThis)

/** Whether this render is certainly not a server's. React does not tell hydration from a server's render. */
export const useIsClient = (): boolean => React.useSyncExternalStore(subscribeToNothing, () => true, isPage)

/** The scope for these values. */
export function useClaim({ drafts }: Tree, outer: Lease, values: object): Claim {
  const id = React.useId()
  const place = React.useSyncExternalStore(
    subscribeToNothing,
    () => undefined,
    () => id,
  )
  const claim = useKept<Claim>(
    (kept) => kept.holds() && kept.lease.fits(outer, outer.signatureWith(values)),
    () => drafts.claim(outer, values, place),
  )
  // When a render pauses, a later sibling with equal values looks like a retry, and takes this draft over. React
  // checks each store before it commits such a render, and on a change renders again without a pause.
  React.useSyncExternalStore(subscribeToNothing, claim.holds, claim.holds)
  useHold(claim)
  return claim
}
