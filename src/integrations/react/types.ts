import type { ReactElement, ReactNode } from 'react'
import type { Container, Resolver, ScopeOf } from '../../index.js'

// `get` reads the container's state from `this`, which a hook does not have. So these types instantiate the signature
// of `get` with the scope's type, and `useService` accepts, completes and returns exactly what `get` does.

/** Exists only for `typeof`. */
declare const resolver: Resolver

/** `get` takes the state from its receiver, and only waits for this argument to be known. */
type Unseen<App> = App extends unknown ? { services: {}; scoped: {}; facts: {} } : never

/** The signature of `get` for a container's scopes and one path. */
type Get<App, Path extends string> = typeof resolver.get<ScopeOf<App>, Unseen<App>, Path>

/** The parameters of `get` that follow the name. */
type ArgsAt<App, Path extends string> =
  Get<App, Path> extends (name: never, ...args: infer Args) => unknown ? Args : never

/** The type of `useService`. It has a name so that a module which exports the hook can emit its declarations. */
export interface UseService<App> {
  /** Returns a service from the nearest scope, or from the container where there is none. */
  <Path extends string>(
    // The branch that is never taken is where the compiler infers `Path`.
    name: Path extends unknown ? Parameters<Get<App, Path>>[0] : Path,
    ...args: ArgsAt<App, Path>
  ): ReturnType<Get<App, Path>>
}

/** What `Provider` takes, or the sentence with which `createScope` refuses a container that is not ready. */
type Providable<App extends Container, Problem = ThisParameterType<App['createScope']>> = [Problem] extends [string]
  ? Problem
  : App | ScopeOf<App>

/** The props of `ScopeProvider`, given the parameters of `createScope`. */
type ScopeProps<Args extends unknown[]> = { children?: ReactNode } & (
  | ({ nested?: false } & ([] extends Args ? { values?: Args[0] } : { values: Args[0] }))
  | { nested: true; values?: Partial<Args[0]> }
)

/** The options of `createBindings`. */
export interface BindingsOptions {
  /** Gets the error when a scope fails to close. The default is `console.error`. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** The providers and the hook for one type of container. */
export interface Bindings<App extends Container> {
  /** Gives a container, or a scope of it, to the components below. It never closes what it is given. */
  readonly Provider: (props: { container: Providable<App>; children?: ReactNode }) => ReactElement

  /**
   * Opens a scope for the components below, opens another when one of the `values` changes, and closes it on unmount.
   * Inside another scope, `nested` makes the declared values optional.
   */
  readonly ScopeProvider: (props: ScopeProps<Parameters<App['createScope']>>) => ReactElement

  /**
   * Returns a service from the nearest scope, or from the container where there is none.
   *
   * @example
   * ```ts
   * const cart = useService('billing.cart')
   * const users = useService('table', 'users') // a multiton or prototype, with its arguments
   * ```
   */
  readonly useService: UseService<App>
}

/** The props of `Provider`, as JavaScript may pass them. */
export interface UntypedProviderProps {
  container: unknown
  children?: ReactNode
}

/** The props of `ScopeProvider`, as JavaScript may pass them. */
export interface UntypedScopeProps {
  values?: unknown
  nested?: boolean
  children?: ReactNode
}
