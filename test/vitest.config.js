import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

const NAVIGATION = 'test/types/navigation.test.ts'

/** What each `--mode` runs. `test` is vitest's default. */
const SUITES = {
  test: { include: ['test/**/*.test.ts'], exclude: ['**/node_modules/**', NAVIGATION] },
  behaviour: { include: ['test/*.test.ts'], exclude: ['test/docs.test.ts'] },
  exhaustive: {
    include: [
      NAVIGATION,
      'test/types/{budgets,compilers,completion,editor,messages}.test.ts',
      'test/integrations/**/*types.test.ts',
      'test/package/tarball.test.ts',
    ],
    env: { COMPILERS: '5.4 5.9 6' },
  },
  install: { include: ['test/**/*.install.ts'] },
}

export default defineConfig(({ mode }) => ({
  // Node 20 cannot parse `await using`.
  oxc: { target: 'node20' },
  test: {
    ...SUITES[mode],
    // While V8 optimizes a function on another thread, it keeps that function's objects alive, which fails memory tests.
    execArgv: ['--expose-gc', '--no-concurrent-recompilation'],
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    // Some tests run compilers, servers and npm.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}))
