// node program.js <kind> <way> <target> [signal]: opens a resource, uses it, and has the container close it. The last
// line is sent by a dependent while the container closes. It never calls `process.exit`, and prints how it ended.
import { createRegistry, signalOf } from 'typed-needle'
import { BODY, KINDS, LAST } from './kinds.js'

const [kindName, way, target, passesSignal] = process.argv.slice(2)
const kind = KINDS[kindName]
let opened

async function openResource(c) {
  opened = await kind.open(target, passesSignal ? signalOf(c) : undefined)
  return opened.service
}

const openOutbox = (dependency) => async (c) => {
  await c[dependency]
  await opened.send(BODY)
  return { flush: () => opened.send([LAST]) }
}

const withResource = (options) =>
  createRegistry().use(kind.defaults ?? {}, (app) => app.registerAsync('resource', openResource, options))

const withOutbox = () => withResource().registerAsync('outbox', openOutbox('resource'), { dispose: 'flush' })

const WAYS = {
  'by default': async () => (await withOutbox().start()).dispose(),

  async 'by stop'() {
    const app = withResource({ stop: kind.stop }).registerAsync('outbox', openOutbox('resource'), { stop: 'flush' })
    await (await app.start()).dispose()
  },

  async 'in a scope'() {
    const scope = createRegistry()
      .use({ ...kind.defaults, model: 'scoped' }, (app) =>
        app.register('resource', openResource).register('outbox', openOutbox('resource'), { dispose: 'flush' }),
      )
      .createScope()
    await scope.outbox
    await scope.dispose()
  },

  'after a failed start': () =>
    withOutbox()
      .registerAsync('broken', () => Promise.reject(new Error('down')))
      .start(),

  // The process must not wait for this deadline either.
  'within a deadline': async () => (await withOutbox().start()).dispose({ signal: AbortSignal.timeout(600_000) }),

  async 'after a missed deadline'() {
    const deadline = new AbortController()
    const hang = () => new Promise(() => setImmediate(() => deadline.abort()))
    const app = withResource()
      .registerAsync('hung', (c) => [c.resource], { dispose: hang })
      .registerAsync('outbox', openOutbox('hung'), { dispose: 'flush' })
    await (await app.start()).dispose({ signal: deadline.signal })
  },
}

const outcome = await WAYS[way]().then(
  () => 'closed',
  (error) => error.message,
)
process.once('beforeExit', () => console.log(JSON.stringify({ outcome, isClosed: opened.isClosed() })))
