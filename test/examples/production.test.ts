import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { describe, expect, it } from 'vitest'
import { examplesOf } from '../support/manual.js'
import { scratch } from '../support/projects.js'

const [main] = examplesOf('docs/production.md')

/** Runs the page's main.ts on clients that say when they close. The queue first runs `fault`, and `ending` runs last. */
function runWith(fault: string, { deadline = '30_000', timeout = '10_000', grace = '25_000', ending = '' } = {}) {
  const code = main!.replace('30_000', deadline).replace('10_000', timeout).replace('25_000', grace)
  const folder = scratch('production', {
    'main.js': transformSync(code + ending, { loader: 'ts' }).code,
    'clients.js': `
      import { setTimeout as sleep } from 'node:timers/promises'
      const terminate = () => process.kill(process.pid, 'SIGTERM')
      export async function connect(name, signal) {
        const client = { ask: async () => '', close: () => console.log('closed', name) }
        if (name === 'queue') { await sleep(1); ${fault} }
        return client
      }`,
  })
  const env = { ...process.env, PORT: '0' }
  return spawnSync(process.execPath, [join(folder, 'main.js')], {
    env,
    encoding: 'utf8',
    timeout: 60_000,
    killSignal: 'SIGKILL',
  })
}

describe('the main.ts of the production page', () => {
  it('exits with 0 when SIGTERM comes during the start', () => {
    expect(runWith('terminate(); await sleep(1e6, undefined, { signal })')).toMatchObject({
      status: 0,
      stdout: 'closed db\n',
      stderr: '',
    })
  })

  it('drops a connection that has sent nothing, and answers a request that is in flight', () => {
    const slowOrder = "client.ask = async () => { terminate(); return sleep(200, 'ordered') }"
    const ending = `
      const { url } = (await registry.start()).http
      const silent = (await import('node:net')).connect(Number(new URL(url).port), '127.0.0.1')
      await new Promise((resolve) => silent.on('connect', resolve))
      console.log(await (await fetch(url + '/orders', { method: 'POST' })).text())`
    const { stdout, ...exit } = runWith(slowOrder, { ending })
    expect(exit).toMatchObject({ status: 0, stderr: '' })
    expect(stdout.trim().split('\n').toSorted()).toEqual(['closed db', 'closed queue', 'ordered'])
  })

  it('exits with 1 when a service fails to start', () => {
    expect(runWith('throw new Error("no broker")')).toMatchObject({
      status: 1,
      stdout: 'closed db\n',
      stderr: expect.stringMatching(/^Could not start.*"queue".*no broker/s),
    })
  })

  it.each([
    ['heeds its signal', 'await sleep(1e6, undefined, { signal })'],
    ['ignores its signal', 'await sleep(1e6)'],
  ])('exits with 1 when a service that %s misses the deadline', (_, fault) => {
    expect(runWith(fault, { deadline: '500', timeout: '500' })).toMatchObject({
      status: 1,
      stdout: 'closed db\n',
      stderr: expect.stringContaining('aborted while starting "queue"'),
    })
  })

  it.each([
    ['throws', 'Promise.reject(new Error("stuck"))', 'stuck'],
    ['hangs', 'sleep(1e6)', 'TimeoutError'],
  ])('closes the rest and exits with 1 when a disposer %s', (_, closing, reason) => {
    expect(runWith(`client.close = () => ${closing}; setTimeout(terminate, 500)`, { timeout: '500' })).toMatchObject({
      status: 1,
      stdout: 'closed db\n',
      stderr: expect.stringMatching(new RegExp(`^Could not stop cleanly.*"queue".*${reason}`, 's')),
    })
  })

  it('closes the rest and exits with 1 when the shutdown misses its deadline', () => {
    const fault = 'client.close = () => sleep(1e6); setTimeout(terminate, 500)'
    expect(runWith(fault, { timeout: '1e6', grace: '500' })).toMatchObject({
      status: 1,
      stdout: 'closed db\n',
      stderr: expect.stringMatching(/^Could not stop cleanly.*"queue" had not finished by the deadline/s),
    })
  })
})
