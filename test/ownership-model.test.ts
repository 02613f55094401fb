import { AsyncLocalStorage } from 'node:async_hooks'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { signalOf } from '../src/index.js'
import { collectGarbage, type Untyped } from './support/helpers.js'
import { type Loose, looseChild, looseRegistry } from './support/loose.js'
import { idle, watch, type Watched } from './support/promises.js'

// Random programs run against the engine, while their factories keep books on who should own what. A service only
// needs those before it, so there are no cycles, which model.test.ts covers.

const NAMES = ['a', 'b', 'c', 'd', 'e']
const index = fc.nat(NAMES.length - 1)
const sometimes = fc.constantFrom(false, false, false, true)

const registration = fc.record({
  type: fc.constant('register' as const),
  at: fc.nat(2),
  name: index,
  kind: fc.constantFrom('singleton', 'scoped', 'scoped', 'prototype', 'prototype', 'async', 'value'),
  needs: fc.array(index, { maxLength: 2 }),
  /** It returns its first need, and makes nothing. */
  relays: fc.boolean(),
  promised: fc.boolean(),
  failsOnce: sometimes,
  takesSignal: fc.boolean(),
  /** Its disposer waits for a gate. */
  closesSlowly: sometimes,
})

const action = fc.oneof(
  { weight: 3, arbitrary: registration },
  { weight: 8, arbitrary: fc.record({ type: fc.constant('get' as const), at: fc.nat(7), name: index }) },
  {
    weight: 3,
    arbitrary: fc.record({ type: fc.constantFrom('intercept', 'intercept', 'reset'), at: fc.nat(7), name: index }),
  },
  {
    weight: 10,
    arbitrary: fc.record({
      type: fc.constantFrom('release', 'release', 'release', 'start', 'start', 'scope', 'child', 'lend', 'dispose'),
      at: fc.nat(7),
    }),
  },
)

type Registration = typeof registration extends fc.Arbitrary<infer Value> ? Value : never
type Action = typeof action extends fc.Arbitrary<infer Value> ? Value : never

interface Holder {
  real: Loose
  /** For a scope, the container that it was opened on. */
  container?: Holder
  closing?: boolean
}

/** What the books say of one object. */
interface Entry {
  owner: Holder | 'nobody yet' | 'the caller'
  byStart: boolean
  uses: Entry[]
  /** The signal of the build that made it, unless that build was told to give up. */
  signal?: AbortSignal | undefined
  closedAt?: number
  /** Its disposer has begun, and not ended. */
  isBusy?: boolean
  undone?: boolean
}

const isClosing = (holder: Holder): boolean => !!(holder.closing ?? holder.container?.closing)

const pick = <Item>(items: Item[], at: number) => items[at % items.length]

const starting = new AsyncLocalStorage<true>()

class Program {
  readonly faults = new Set<string>()
  /** What the program came to exercise. */
  readonly facts = new Set<string>()
  readonly entries: Entry[] = []
  private readonly root: Holder = { real: looseRegistry() }
  private readonly holders = [this.root]
  private readonly gates: (() => void)[] = []
  private readonly promises: Watched[] = []
  private readonly unstarted = new Map<Holder, Map<string, { built: boolean }>>()
  private readonly signals: AbortSignal[] = []
  /** The builds that wait for their gate, or for what they need. */
  private readonly flights = new Set<{ owner: Entry['owner']; signal: AbortSignal | undefined }>()
  private readonly lent: object[] = []
  private runningStarts = 0
  private closings = 0

  constructor() {
    this.root.real
      .registerValue('scopeNumber', 0)
      .register('passing', () => () => (call: unknown, next: () => unknown) => next())
    for (const name of NAMES) this.root.real.register(name, () => this.make(this.root, []))
  }

  async run(actions: Action[]) {
    for (const action of actions) {
      await this.perform(action)
      await this.settle()
    }
    // A parent does not know its children, so they go first.
    for (const holder of this.holders.filter(({ container }) => !container).toReversed()) {
      this.dispose(holder)
      do await this.settle()
      while (this.gates.splice(0).map((open) => open()).length > 0)
    }
    if (this.promises.some(({ state }) => state === 'pending')) this.faults.add('something hangs')
    if (this.signals.some(({ aborted }) => !aborted)) this.faults.add('a signal never aborted')
    for (const entry of this.entries) this.audit(entry)
  }

  /** Lets everything run that waits for no gate, and checks how things then stand. */
  private async settle() {
    await idle()
    for (const { owner, signal } of this.flights) {
      if (!signal || typeof owner === 'string' || !isClosing(owner)) continue
      if (signal.aborted) this.facts.add('aborted in flight')
      else this.faults.add('a build in flight was not told to give up')
    }
    const open = this.entries.filter(({ closedAt }) => !closedAt)
    if (open.some(({ signal }) => signal?.aborted)) this.faults.add('a signal aborted before its turn')
    if (this.flights.size > 0) return
    const busy = new Set(this.entries.filter(({ isBusy }) => isBusy).map(({ owner }) => owner))
    const scopes = this.holders.filter(({ container, closing }) => container?.closing && !closing)
    if (scopes.filter((scope) => busy.has(scope)).length > 1) this.facts.add('scopes side by side')
    if (scopes.some((scope) => !busy.has(scope) && open.some(({ owner }) => owner === scope))) {
      this.faults.add('a scope waits for its sibling')
    }
  }

  private async perform(action: Action) {
    const open = this.holders.filter((holder) => !isClosing(holder))
    const holder = pick(open, action.at)!
    const container = holder.container ?? holder
    const name = 'name' in action ? NAMES[action.name]! : ''
    if (action.type === 'register') this.register(container, name, action)
    else if (action.type === 'get') this.follow((async () => holder.real.get(name))())
    else if (action.type === 'intercept') container.real.intercept(name).with((c: Untyped) => c.passing)
    else if (action.type === 'reset') container.real.pipeline(name).reset()
    else if (action.type === 'release') this.gates.splice(action.at % this.gates.length, 1)[0]?.()
    else if (action.type === 'start') this.start(container)
    else if (action.type === 'child') this.holders.push({ real: looseChild(this.root.real) })
    else if (action.type === 'scope') {
      this.holders.push({ real: container.real.createScope({ scopeNumber: this.holders.length }), container })
    } else if (action.type === 'lend') {
      const object = { [Symbol.dispose]() {} }
      await looseRegistry().registerValue('lent', object).dispose()
      this.lent.push(object)
    } else if (holder !== this.root) this.dispose(holder)
  }

  private register(container: Holder, name: string, recipe: Registration) {
    const { kind, promised, relays } = recipe
    const unstarted = this.unstarted.get(container) ?? new Map()
    this.unstarted.set(container, unstarted)
    unstarted.delete(name)
    if (kind === 'value') {
      const value = this.make('the caller', [])
      return void container.real.registerValue(name, promised ? Promise.resolve(value) : value)
    }
    const needs = recipe.needs.filter((need) => need < recipe.name).map((need) => NAMES[need])
    const progress = { built: false, failures: recipe.failsOnce ? 1 : 0 }
    const ownerFor = (c: Untyped) =>
      kind === 'prototype' ? 'nobody yet' : kind === 'scoped' ? this.holders[c.scopeNumber]! : container
    const signalFor = (c: Untyped) => {
      if (!recipe.takesSignal) return undefined
      this.signals.push(signalOf(c))
      return signalOf(c)
    }
    const finish = (c: Untyped, found: unknown[]) => {
      const signal = signalFor(c)
      if (progress.failures-- > 0) throw new Error('planned')
      progress.built = true
      const owner = ownerFor(c)
      if (!relays || found.length === 0) {
        // A prototype's signal follows the build that it is a part of.
        const hasTurn = kind !== 'prototype' && !signal?.aborted
        return this.make(owner, found, hasTurn ? signal : undefined, recipe.closesSlowly)
      }
      this.whenKnown(found[0], (entry) => entry.owner === 'nobody yet' && (entry.owner = owner))
      return found[0]
    }
    const read = (c: Untyped) =>
      needs.map((need) => {
        const service = c.get(need)
        this.follow(Promise.resolve(service))
        return service
      })
    const atOnce = (c: Untyped) => finish(c, read(c))
    const later = async (c: Untyped) => {
      const flight = { owner: ownerFor(c), signal: signalFor(c) } as const
      this.flights.add(flight)
      try {
        await this.gate()
        return finish(c, await Promise.all(read(c)))
      } finally {
        this.flights.delete(flight)
      }
    }
    if (kind !== 'async') return void container.real.register(name, promised ? later : atOnce, { model: kind })
    container.real.registerAsync(name, later, { model: 'singleton' })
    unstarted.set(name, progress)
  }

  private gate() {
    return new Promise<void>((open) => this.gates.push(open))
  }

  private make(owner: Entry['owner'], found: unknown[], signal?: AbortSignal, closesSlowly = false): object {
    const entry: Entry = { owner, byStart: !!starting.getStore(), uses: [], signal }
    for (const service of found) this.whenKnown(service, (used) => entry.uses.push(used))
    const id = this.entries.push(entry) - 1
    const close = () => {
      this.noteClose(entry)
      entry.isBusy = closesSlowly
      return closesSlowly ? this.gate().then(() => (entry.isBusy = false)) : undefined
    }
    return Object.assign(this.lent.pop() ?? {}, { id, [Symbol.dispose]: close })
  }

  private whenKnown(service: Untyped, note: (entry: Entry) => unknown) {
    if (service instanceof Promise)
      service.then(
        (value) => this.whenKnown(value, note),
        () => {},
      )
    else note(this.entries[service.id]!)
  }

  private noteClose(entry: Entry) {
    if (entry.closedAt) this.faults.add('closed twice')
    entry.closedAt = ++this.closings
    if (entry.signal?.aborted === false) this.faults.add('closed before its signal aborted')
    if (entry.signal) this.facts.add('aborted at its turn')
    if (typeof entry.owner !== 'string' && isClosing(entry.owner)) this.checkNothingIsBusy(entry.owner)
    if (typeof entry.owner === 'string') this.faults.add(`closed what belongs to ${entry.owner}`)
    else if (isClosing(entry.owner)) return
    else if (entry.byStart && this.runningStarts > 0) entry.undone = true
    else this.faults.add('closed while its owner was open')
  }

  /** Only siblings overlap. What a failed start was undoing is no part of the disposal's order. */
  private checkNothingIsBusy(holder: Holder) {
    for (const { owner, isBusy, undone } of this.entries) {
      if (!isBusy || undone || typeof owner === 'string') continue
      if (owner === holder) this.faults.add('two services of one owner closed at once')
      if (owner.container === holder) this.faults.add('a container overtook its scope')
    }
  }

  private start(container: Holder) {
    const services = this.unstarted.get(container) ?? new Map()
    const due = [...services]
    this.runningStarts++
    const started = starting.run(true, () => container.real.start()).finally(() => this.runningStarts--)
    const check = () => {
      const missed = due.some(([name, progress]) => services.get(name) === progress && !progress.built)
      if (missed) this.faults.add('start() left a service unstarted')
    }
    this.follow(started.then(check), () => isClosing(container))
  }

  private dispose(holder: Holder) {
    holder.closing = true
    const check = () => {
      const left = this.entries.some(({ owner, closedAt, isBusy }) => owner === holder && (!closedAt || isBusy))
      if (left) this.faults.add('dispose() left something open')
    }
    this.follow(holder.real.dispose().then(check))
  }

  /** Notes a promise that has to settle, and may fail only as the program planned. */
  private follow(promise: Promise<unknown>, isExcused = () => false) {
    const judge = (error: Untyped) => {
      const planned =
        error.cause?.message === 'planned' || ['SCOPE_REQUIRED', 'SERVICE_NOT_STARTED'].includes(error.code)
      if (!planned && !isExcused()) this.faults.add(`failed with: ${error.message}`)
    }
    this.promises.push(watch(promise.catch(judge)))
  }

  private audit(entry: Entry) {
    if (typeof entry.owner === 'string') return
    if (!entry.closedAt) return void this.faults.add('never closed')
    const reached = new Set(entry.uses)
    for (const used of reached) {
      // A failed start takes back what it built, whoever else has come to use it.
      if (used.undone && !entry.undone) continue
      if (used.closedAt! < entry.closedAt && !entry.undone) this.faults.add('closed after what it uses')
      for (const further of used.uses) reached.add(further)
    }
  }
}

const seed = Number(process.env['MODEL_SEED'] ?? 1)

it('closes everything owned exactly once, in order, and nothing else', async () => {
  const seen = new Set<string>()
  await fc.assert(
    fc.asyncProperty(
      fc.array(registration, { minLength: 2, maxLength: 8 }),
      fc.array(action, { maxLength: 40, size: 'max' }),
      async (setup, actions) => {
        const program = new Program()
        await program.run([...setup, { type: 'scope', at: 0 }, { type: 'scope', at: 0 }, ...actions])
        expect([...program.faults]).toEqual([])
        for (const fact of program.facts) seen.add(fact)
        for (const { owner, undone } of program.entries) {
          seen.add(undone ? 'undone' : typeof owner === 'string' ? owner : owner.container ? 'a scope' : 'a container')
        }
      },
    ),
    { seed, numRuns: Number(process.env['MODEL_RUNS'] ?? 5000) },
  )
  expect([...seen].toSorted()).toEqual([
    'a container',
    'a scope',
    'aborted at its turn',
    'aborted in flight',
    'nobody yet',
    'scopes side by side',
    'the caller',
    'undone',
  ])
})

it('keeps no more than the current instance of a service that has nothing to close', async () => {
  const change = fc.record({
    type: fc.constantFrom('replace', 'reset', 'reset', 'intercept'),
    reader: fc.constantFrom('container', 'kept c', 'scope', 'child', 'fork', 'nobody'),
  })
  const runs = fc.sample(fc.tuple(fc.boolean(), fc.array(change, { minLength: 5, maxLength: 30 })), {
    seed,
    numRuns: 100,
  })
  const programs = runs.map(([isValue, changes]) => {
    const made: WeakRef<object>[] = []
    const make = () => made[made.push(new WeakRef({})) - 1]!.deref()
    const app = looseRegistry()
      .register('config', make)
      .register('reader', (c) => () => c.config, { dispose() {} })
      .register('unit', (c) => [c.config], { model: 'scoped' })
    for (const { type, reader } of changes) {
      if (type === 'intercept') app.intercept('config').doing((call: unknown, next: () => unknown) => next())
      else if (type === 'replace' && isValue) app.registerValue('config', make())
      else app.pipeline('config').reset()
      if (reader === 'container') void app.config
      else if (reader === 'kept c') app.reader()
      else if (reader === 'scope') void app.createScope().unit
      else if (reader === 'child') void looseChild(app).config
      else if (reader === 'fork') void app.fork().config
    }
    // A kept c remembers the last instance that it read, until it reads the next.
    app.reader()
    return { app, made, changes }
  })
  await collectGarbage()
  const leaking = programs.filter(({ made }) => made.filter((reference) => reference.deref()).length > 1)
  expect(leaking[0]?.changes).toBeUndefined()
})
