import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const here = fileURLToPath(import.meta.url)

const limits = {
  execArgv: ['--expose-gc', '--no-concurrent-recompilation'],
  testTimeout: 120_000,
  hookTimeout: 120_000,
}

/** The servers' suite, with these packages of this folder in place of the repository's. */
function project(name, packages, env) {
  const oldestPeers = {
    name: 'oldest-peers',
    enforce: 'pre',
    resolveId(specifier) {
      const peer = Object.keys(packages).find((peer) => specifier === peer || specifier.startsWith(`${peer}/`))
      return peer && this.resolve(specifier.replace(peer, packages[peer]), here)
    },
  }
  return {
    plugins: [oldestPeers],
    test: {
      name,
      env: { ...env, FASTIFY_PACKAGE: packages.fastify },
      setupFiles: ['test/peers/servers/check-versions.js'],
      include: ['test/integrations/servers{,-fastify,-express,-hono}.test.ts'],
      ...limits,
    },
  }
}

export default defineConfig({
  test: {
    projects: [
      project(
        'first majors',
        { fastify: 'fastify-4', express: 'express-4', hono: 'hono-oldest', '@hono/node-server': 'node-server-1' },
        { HONO_NODE_SERVER: '1' },
      ),
      // This Hono is about the oldest that version 2 of its Node server loads with.
      project('second majors', {
        fastify: 'fastify-5',
        express: 'express-5',
        hono: 'hono',
        '@hono/node-server': '@hono/node-server',
      }),
      { test: { name: 'Koa', include: ['test/peers/servers/koa.test.js'], ...limits } },
    ],
  },
})
