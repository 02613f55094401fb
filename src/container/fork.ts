import { type Interception, interceptionOf } from '../interception/interception.js'
import type { Catalog } from './catalog.js'
import { Definition } from './definition.js'
import { Namespace } from './namespace.js'

type CreateCatalog = (parent: Catalog | undefined, name: string) => Catalog

/** Copies a container with its ancestors, so that nothing done to the fork can reach an original. */
export function fork(original: Catalog, createCatalog: CreateCatalog): Catalog {
  const copies = new Map<Catalog, Catalog>()

  const copyDefinition = (source: Definition, home: Catalog): void => {
    if (source.replaced) copyDefinition(source.replaced, home)
    const { name, kind, settings, namespace } = source
    // A value that was handed in is shared, and stays the original's to close.
    const copy = new Definition(home, name, kind, source.factory, kind === 'value' ? {} : settings)
    home.definitions[name] = copy
    copy.position = source.position
    copy.within = source.within
    copy.builtIn = source.builtIn
    copy.copyPipeline(source)
    for (const { interceptor, context } of (source.interception as Interception | undefined)?.attachments ?? []) {
      const { handler, provider, options, refused } = interceptor
      const snapshot = { handler, provider, options, refused }
      interceptionOf(copy).attach({ interceptor: snapshot, context: copyOf(context as Catalog) })
    }
    if (namespace) {
      copy.namespace = new Namespace(copy, namespace.defaults, namespace.createContainer)
      copy.namespace.blocks = [...namespace.blocks]
      if (namespace.child) copy.namespace.closeWithParent((copy.namespace.child = copyOf(namespace.child)))
    }
  }

  const copyOf = (source: Catalog): Catalog => {
    const parent = source.parent && copyOf(source.parent)
    let copy = copies.get(source)
    if (!copy) {
      copies.set(source, (copy = createCatalog(parent, source.name)))
      copy.defaults = source.defaults
      copy.modules = [...source.modules]
      for (const definition of source.all()) copyDefinition(definition, copy)
    }
    return copy
  }

  const forked = copyOf(original)
  // Nobody else has the other copies, so they close with the fork.
  for (const { keeper } of copies.values()) if (keeper !== forked.keeper) (forked.keeper.parts ??= []).push(keeper)
  return forked
}
