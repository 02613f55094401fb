import { Console } from 'node:console'
import { Writable } from 'node:stream'
import { pino } from 'pino'
import { describe, expect, it, vi } from 'vitest'
import { createRegistry, type Logger } from '../src/index.js'
import { fail, rejectionOf, thrownBy, type Untyped } from './support/helpers.js'

const error = new Error('refused')

function logged(logger?: Logger) {
  return createRegistry({ name: 'app', logger })
    .namespace('ops', (ns) =>
      ns.register('echo', () => ({
        say: (value: unknown) => value,
        later: async (value: unknown) => value,
        crash: () => fail(error),
        reject: () => Promise.reject(error),
      })),
    )
    .intercept('ops.echo', (i) => i.with((c) => c.loggingInterceptor))
}

function withPino(level = 'debug') {
  const entries: Untyped[] = []
  const logger = pino({ level, base: null, timestamp: false }, { write: (line) => entries.push(JSON.parse(line)) })
  return { entries, logger, registry: logged(logger) }
}

function withConsole() {
  const lines: string[] = []
  const stdout = new Writable({ write: (chunk, _, done) => (lines.push(String(chunk)), done()) })
  return { lines, registry: logged(new Console({ stdout, inspectOptions: { breakLength: Infinity } })) }
}

describe('loggingInterceptor', () => {
  it('logs the call, the result and the duration as data, under the full name', async () => {
    const { entries, registry } = withPino()
    expect(registry.ops.echo.say('%s %d')).toBe('%s %d')
    const pending = registry.ops.echo.later({ n: 1 })
    expect(entries).toHaveLength(3)
    await pending
    const [name, durationMs] = ['app.ops.echo', expect.any(Number)]
    expect(entries).toEqual([
      { level: 20, name, msg: 'call', method: 'say', args: ['%s %d'] },
      { level: 20, name, msg: 'result', method: 'say', result: '%s %d', durationMs },
      { level: 20, name, msg: 'call', method: 'later', args: [{ n: 1 }] },
      { level: 20, name, msg: 'result', method: 'later', result: { n: 1 }, durationMs },
    ])
  })

  it('logs failures, and passes them on', async () => {
    const { entries, registry } = withPino()
    expect(thrownBy(() => registry.ops.echo.crash())).toBe(error)
    expect(await rejectionOf(registry.ops.echo.reject())).toBe(error)
    expect(entries.filter(({ msg }) => msg === 'failure')).toMatchObject([
      { method: 'crash', err: { message: 'refused' }, durationMs: expect.any(Number) },
      { method: 'reject', err: { message: 'refused' } },
    ])
  })

  it('never gives console a format string', () => {
    const { lines, registry } = withConsole()
    registry.ops.echo.say('%s%o')
    registry.logFor('%s').info('100%d')
    expect(lines[0]).toBe("{ name: 'app.ops.echo', method: 'say', args: [ '%s%o' ] } call\n")
    expect(lines[2]).toBe("{ name: '%s' } 100%d\n")
  })

  it('survives a circular argument, whatever the logger makes of it', () => {
    const circular: Record<string, unknown> = {}
    circular['self'] = circular
    const naive = (data: unknown) => void JSON.stringify(data)
    const registries = [
      withPino().registry,
      withConsole().registry,
      logged({ debug: naive, info: naive, warn: naive, error: naive }),
    ]
    for (const registry of registries) expect(registry.ops.echo.say(circular)).toBe(circular)
  })

  it('formats nothing while debug is off', () => {
    const { entries, logger, registry } = withPino('info')
    const toJSON = vi.fn()
    registry.ops.echo.say({ toJSON })
    expect([entries, toJSON.mock.calls]).toEqual([[], []])
    logger.level = 'debug'
    registry.ops.echo.say(1)
    expect(entries).toHaveLength(2)

    const debug = vi.fn()
    logged({ debug, info: debug, warn: debug, error: debug, isLevelEnabled: () => false }).ops.echo.say(1)
    expect(debug).not.toHaveBeenCalled()
  })
})

describe('logFor', () => {
  it('gives one named logger for each name', () => {
    const { entries, registry } = withPino()
    registry.logFor('jobs').warn({ id: 1 }, 'slow')
    expect(entries).toEqual([{ level: 40, name: 'jobs', id: 1, msg: 'slow' }])
    expect(registry.get('logFor', 'jobs')).toBe(registry.logFor('jobs'))
  })

  it('writes to console by default', () => {
    const spy = vi.spyOn(console, 'error').mockImplementation(() => {})
    createRegistry().logFor('jobs').error(error, 'failed')
    expect(spy.mock.calls).toEqual([[{ name: 'jobs', err: error }, 'failed']])
    spy.mockRestore()
  })
})
