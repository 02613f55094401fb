/**
 * React bindings: a provider for a container, a provider for scopes, and a typed hook.
 *
 * @packageDocumentation
 */

import { createContext, createElement, type ReactElement, useContext, useMemo } from 'react'
import { ArgumentError, type Container } from '../index.js'
import { isPromise } from './is-promise.js'
import { Attempts } from './react/attempts.js'
import { useClaim, useIsClient, useKept, useTree } from './react/hooks.js'
import { type Lease, sameItems, type Source } from './react/lease.js'
import { Tree, type TreeHandle } from './react/tree.js'
import type { Bindings, BindingsOptions, UntypedProviderProps, UntypedScopeProps } from './react/types.js'

export type { Bindings, BindingsOptions, UseService } from './react/types.js'

/** What the providers pass down. */
interface Provided {
  readonly handle: TreeHandle
  readonly lease: Lease
  readonly isClient: boolean
}

function isSource(value: unknown): value is Source {
  const { get, createScope } = Object(value) as Partial<Source>
  return typeof get === 'function' && typeof createScope === 'function'
}

/**
 * Makes the two providers and the hook for one type of container. Call it once, outside any component.
 *
 * @example
 * ```ts
 * export const { Provider, ScopeProvider, useService } = createBindings<typeof app>()
 * ```
 */
export function createBindings<App extends Container>(options?: BindingsOptions): Bindings<App> {
  if (isSource(options)) {
    throw new ArgumentError('createBindings() takes options. Give the container to <Provider container={app}>.')
  }
  const { onError = (error: unknown): void => console.error(error) } = options ?? {}
  if (typeof onError !== 'function')
    throw new ArgumentError('The onError option of createBindings() must be a function.')

  const Context = createContext<Provided | undefined>(undefined)
  Context.displayName = 'TypedNeedle'
  const attempts = new Attempts()

  function useProvided(user: string): Provided {
    const provided = useContext(Context)
    if (provided) return provided
    throw new ArgumentError(`${user} needs a <Provider container={app}> above it, from the same createBindings() call.`)
  }

  function Provider({ container, children }: UntypedProviderProps): ReactElement {
    if (!isSource(container)) throw new ArgumentError('The container of <Provider> must be a container or a scope.')
    const isClient = useIsClient()
    const value = useKept<Provided>(
      ({ lease }) => lease.source === container,
      () => {
        const handle = attempts.resume(container) ?? Tree.plant(container, onError)
        return { handle, lease: handle.tree.root, isClient }
      },
    )
    useTree(value.handle.tree)
    return createElement(Context.Provider, { value }, children)
  }

  function ScopeProvider({ values = {}, nested, children }: UntypedScopeProps): ReactElement {
    const { handle, lease: outer, isClient } = useProvided('<ScopeProvider>')
    if (typeof values !== 'object' || values === null) {
      throw new ArgumentError('The values of <ScopeProvider> must be an object.')
    }
    if (nested && !outer.isScope) {
      throw new ArgumentError(
        '<ScopeProvider nested> has no scope above it. Drop "nested", and give every declared value.',
      )
    }
    const { lease } = useClaim(handle.tree, outer, values)
    const value = useMemo(() => ({ handle, lease, isClient }), [handle, lease, isClient])
    return createElement(Context.Provider, { value }, children)
  }

  function useService(name: string, ...args: unknown[]): unknown {
    const { handle, lease, isClient } = useProvided(`useService("${name}")`)
    const request = [lease, name, ...args]
    // Kept, or a prototype would be another instance at every render.
    return useKept(
      (kept) => sameItems(kept.request, request),
      () => {
        const service = handle.tree.rejections.get(lease, name, args)
        if (isClient && isPromise(service)) attempts.keep(handle, service)
        return { request, service }
      },
    ).service
  }

  return { Provider, ScopeProvider, useService } as Bindings<App>
}
