import { serviceProperties } from '../core/resolver.js'
import { asyncDispose, asyncDisposeKey } from '../closing/dispose.js'

/** A polyfill that loads after this module has a symbol of its own. */
const withLatePolyfill = new Proxy(serviceProperties, {
  get: (properties, key, facade): unknown =>
    key === asyncDisposeKey() ? asyncDispose : Reflect.get(properties, key, facade),
})

/** The prototype of containers and scopes: service properties, and `await using`. V8 does not look behind a proxy for a tag. */
export const disposable = Object.create(withLatePolyfill, {
  ...Object.getOwnPropertyDescriptors(serviceProperties),
  [asyncDisposeKey()]: { value: asyncDispose, writable: true },
}) as object
