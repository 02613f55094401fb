#!/usr/bin/env bash
# Runs the tests of the server adapters on the oldest version of each major release that package.json allows, and on
# Koa.
set -euo pipefail
cd "$(dirname "$0")/../../.."

npm ci --prefix test/peers/servers
npx vitest run -c test/peers/servers/vitest.config.js "$@"
