import { isObject, refuse } from '../guards.js'
import type { Build } from '../pipeline/build.js'
import type { Catalog } from './catalog.js'
import type { ScopeState } from './scope.js'

/** Where a container, a scope or a `c` looks services up, and for whom. */
export interface View {
  readonly catalog: Catalog
  readonly scope?: ScopeState | undefined
  readonly build?: Build | undefined
}

export const VIEW = Symbol('view')

export function viewOf(facade: unknown, subject = 'The argument'): View {
  const view = isObject(facade) && (facade[VIEW] as View | undefined)
  return view || refuse(subject, 'a container', facade)
}
