import assert from 'node:assert/strict'
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import { WebSocket } from 'ws'
import { eventually } from './eventually.js'

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))
const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }

/** One file, so that no runtime has a package to look for. */
function bundle(name) {
  const outfile = path(`../../.build/runtimes/${name}.js`)
  buildSync({ entryPoints: [path(`${name}.js`)], outfile, bundle: true, format: 'esm', external: ['node:*'] })
  return outfile
}

for (const [name, command, ...flags] of [
  ['Bun', path('node_modules/.bin/bun')],
  ['Deno', path('node_modules/.bin/deno'), 'run', '--no-config', '--no-lock', '--allow-net=127.0.0.1'],
]) {
  for (const adapter of ['hono', 'fetch']) {
    await test(`closes the scopes of typed-needle/${adapter} on ${name}`, () => {
      const { status, stdout, stderr } = spawnSync(command, [...flags, bundle(`${adapter}-checks`)], {
        encoding: 'utf8',
        env,
        timeout: 120_000,
      })
      assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: 'passed\n', stderr: '' })
    })
  }
}

await test('lets slow disposers finish in a worker', async (t) => {
  const config = join(dirname(bundle('worker')), 'worker.capnp')
  copyFileSync(path('worker.capnp'), config)
  const workerd = spawn(path('node_modules/.bin/workerd'), ['serve', config, '--control-fd=1'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  // On SIGTERM it would wait for whatever a failed test has left open.
  t.after(() => workerd.kill('SIGKILL'))
  const { port } = JSON.parse(await once(workerd.stdout, 'data'))
  const get = async (route) => (await fetch(`http://127.0.0.1:${port}${route}`)).text()

  const routes = ['/fetch', '/fetch/stream', '/fetch/compressed', '/hono', '/hono/raw']
  for (const route of ['/untold', ...routes]) assert.equal(await get(route), route)

  const socket = new WebSocket(`ws://127.0.0.1:${port}/fetch/chat`)
  await once(socket, 'open')
  socket.send('who')
  assert.equal(String((await once(socket, 'message'))[0]), '/fetch/chat')
  socket.close()
  t.after(() => socket.terminate())

  // `/untold` is missing, which shows that this runtime does drop the work that it is not told of.
  const expected = [...routes, '/fetch/chat'].toSorted()
  await eventually(async () => assert.deepEqual(JSON.parse(await get('/closed')).toSorted(), expected))
})
