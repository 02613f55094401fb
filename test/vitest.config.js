import { defineConfig } from 'vitest/config'

export default defineConfig(({ mode }) => ({
  // Node 20 cannot parse `await using`.
  oxc: { target: 'node20' },
  test: {
    include: [mode === 'install' ? 'test/**/*.install.ts' : 'test/**/*.test.ts'],
    execArgv: ['--expose-gc'],
    // Some tests run compilers, servers and npm.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}))
