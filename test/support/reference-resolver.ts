// The rules of lookup, caching and disposal, written as plainly as possible and sharing nothing with the engine.

export interface Recipe {
  place: string[]
  name: string
  model: string
  needs: string[]
  failures: number
}

export interface Made {
  id: number
  needs: number[]
}

interface Workshop {
  closed: number[]
  make(recipe: Recipe, resolve: (need: string) => Made): Made
}

interface Entry {
  recipe: Recipe
  fullname: string
  replaced: Entry | undefined
}

const failure = (code: string, path: string[]) => Object.assign(new Error(code), { code, path })

class Cache {
  closed = false
  readonly instances = new Map<Entry, Made>()
  /** In the order in which they first had something to close. */
  readonly scopes = new Set<Cache>()

  constructor(
    private readonly workshop: Workshop,
    readonly values: Record<string, Made> = {},
    readonly parent?: Cache,
  ) {}

  get isClosed(): boolean {
    return this.closed || !!this.parent?.isClosed
  }

  keep(entry: Entry, made: Made) {
    this.instances.set(entry, made)
    this.enrol()
  }

  /** Every dependency here is asked for during construction, so the newest first is dependents first. */
  close() {
    for (const scope of [...this.scopes].toReversed()) scope.close()
    this.workshop.closed.push(...[...this.instances.values()].map(({ id }) => id).toReversed())
    this.instances.clear()
    this.closed = true
    this.enrol()
  }

  private enrol() {
    if (this.instances.size + this.scopes.size > 0) this.parent?.scopes.add(this)
    else this.parent?.scopes.delete(this)
    this.parent?.enrol()
  }
}

export class ReferenceTree {
  private readonly cache: Cache

  constructor(
    private readonly workshop: Workshop,
    private readonly entries = new Map<string, Entry>(),
  ) {
    this.cache = new Cache(workshop)
  }

  register(recipe: Recipe) {
    const fullname = [...recipe.place, recipe.name].join('.')
    this.entries.set(fullname, { recipe, fullname, replaced: this.entries.get(fullname) })
  }

  isOverridable(name: string) {
    return (this.entries.get(name)?.recipe.model ?? 'multiton') !== 'multiton'
  }

  open(values: Record<string, Made>, outer?: Cache) {
    return new Cache(this.workshop, { ...outer?.values, ...values }, outer ?? this.cache)
  }

  fork() {
    return new ReferenceTree(this.workshop, new Map(this.entries))
  }

  close() {
    this.cache.close()
  }

  get(path: string, scope?: Cache, stack: [Entry, Cache | undefined][] = []): Made {
    const asking = stack.at(-1)?.[0]
    const names = stack.map(([{ fullname }]) => fullname)
    const segments = path.split('.')
    const name = segments.pop()!
    const place = segments.length > 0 ? segments : (asking?.recipe.place ?? [])
    let entry = this.lookup(place, name)
    if (asking?.fullname === [...place, name].join('.')) {
      entry = asking.replaced ?? (place.length > 0 ? this.lookup(place.slice(0, -1), name) : undefined) ?? entry
    }
    if (scope?.isClosed) throw failure('CONTAINER_DISPOSED', [segments[0] ?? name])
    if (!entry) throw failure('SERVICE_NOT_FOUND', [...names, [...place, name].join('.')])
    return scope?.values[entry.fullname] ?? this.build(entry, scope, stack, [...names, entry.fullname])
  }

  private lookup(place: string[], name: string): Entry | undefined {
    return (
      this.entries.get([...place, name].join('.')) ??
      (place.length > 0 ? this.lookup(place.slice(0, -1), name) : undefined)
    )
  }

  private build(entry: Entry, asked: Cache | undefined, stack: [Entry, Cache | undefined][], path: string[]): Made {
    const { model } = entry.recipe
    if (model === 'scoped' && !asked) throw failure('SCOPE_REQUIRED', path)
    const scope = model === 'scoped' || model === 'prototype' ? asked : undefined
    const cache = model === 'prototype' ? undefined : (scope ?? this.cache)
    const cached = cache?.instances.get(entry)
    if (cached) return cached
    if (stack.some(([other, its]) => other === entry && its === scope)) throw failure('CIRCULAR_DEPENDENCY', path)
    try {
      const made = this.workshop.make(entry.recipe, (need) => this.get(need, scope, [...stack, [entry, scope]]))
      cache?.keep(entry, made)
      return made
    } catch (error) {
      throw 'code' in (error as Error) ? error : failure('SERVICE_CREATION', path)
    }
  }
}
